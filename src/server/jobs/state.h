/* What the pool and its workers share.
 *
 * Locking: `lock` guards the workers' `busy`, `job`, `claimed_at`, `frozen` and leases, the totals,
 * the listener, `idle_workers` and `queue_version`. It is held only briefly, since status polls
 * take it. `claim_lock` lets one worker at a time take from the queue; it comes before `lock`. */
#ifndef EC_JOBS_STATE_H
#define EC_JOBS_STATE_H

#include "jobs/housekeeping.h"
#include "jobs/pool.h"

typedef struct {
    char id[EC_JOB_ID_SIZE];
    char claim[EC_JOB_ID_SIZE];
    ec_graph_key graph;
    ec_options options;
    bool is_small;
    double fraction; /* as far as an earlier run got */
    bool runnable;
    ec_error error; /* why not */
} ec_claimed_job;

typedef struct {
    ec_pool *pool;
    pthread_t thread;
    bool takes_only_small_jobs;
    bool busy;
    double claimed_at;
    ec_claimed_job job;
    ec_task task;
    ec_progress frozen; /* what is reported once a cancel has begun */
    bool holds_lease;
    double renewed_at;
    ec_progress renewed;
    ec_reservation memory;
} ec_worker;

struct ec_pool {
    ec_pool_settings settings;
    ec_store *store;
    ec_memory_account *memory;
    ec_thread_pool *thread_pool;
    ec_cache cache;
    pthread_mutex_t claim_lock;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    size_t queue_version; /* rises whenever a worker should look at the queue again */
    atomic_bool stopping;
    size_t idle_workers; /* that found the queue empty */
    ec_job_listener listener;
    ec_pool_totals totals;
    ec_housekeeping *housekeeping;
    bool is_shared;
    pthread_t replica_threads[2]; /* for leases, and the lookout */
    size_t replica_thread_count;
    size_t worker_count; /* ordinary and express */
    size_t started_count;
    ec_worker workers[];
};

/* The worker that has this job, or NULL. The caller holds `lock`. */
ec_worker *ec_worker_with(ec_pool *pool, const char *id);

/* Estimates a job's memory, and refuses one that needs more than `total` or is past another limit.
 */
bool ec_admit_job(const ec_pool *pool, const ec_options *options, const ec_graph_summary *size,
                  size_t total, size_t *memory, ec_error *error);

void ec_pool_wake(ec_pool *pool);

/* Stops any run of a job that has ended, and tells the listener. */
void ec_pool_notice_end(ec_pool *pool, const char *id);

/* Logs a job's end, counts it, and notices it. */
void ec_pool_announce_end(ec_pool *pool, const char *id, ec_job_status status, const char *detail);

#endif
