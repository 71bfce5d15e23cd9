/* The state that the pool shares with its threads.
 *
 * Design: the queue is the store's jobs table. Each worker is a thread that claims a job there,
 * runs it, and stores the outcome. A worker that finds nothing to run waits on `changed`. It
 * notes `queue_version` before it looks at the queue, and waits only if that has not risen
 * since, so no wake-up is lost. A run is stopped by setting its task's `cancelled` flag.
 *
 * Locking: `lock` guards the totals, the listener, `idle_workers` and `queue_version`, and each
 * worker's `busy`, `job`, `claimed_at`, `frozen` and lease fields. It is held only briefly,
 * because status requests take it. `claim_lock` lets one worker at a time take from the queue,
 * and is taken before `lock`. */
#ifndef EC_JOBS_STATE_H
#define EC_JOBS_STATE_H

#include "jobs/housekeeping.h"
#include "jobs/pool.h"

/* What a worker needs to know of a job in order to run it. */
typedef struct {
    char id[EC_JOB_ID_SIZE];
    char claim[EC_JOB_ID_SIZE]; /* a random token that identifies this run */
    ec_graph_key graph;
    ec_options options;
    bool is_small;
    double fraction; /* the progress that an earlier run reached */
    bool runnable;
    ec_error error; /* why the job is not runnable */
} ec_claimed_job;

typedef struct {
    ec_pool *pool;
    pthread_t thread;
    bool takes_only_small_jobs;
    bool busy; /* whether `job` is current */
    double claimed_at;
    ec_claimed_job job;
    ec_task task;
    ec_progress frozen;  /* reported once a cancellation has begun; until then its phase is NULL */
    bool holds_lease;    /* the store has granted the claim */
    double renewed_at;   /* the time of the lease's last renewal */
    ec_progress renewed; /* the progress sent with that renewal */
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
    pthread_cond_t changed; /* signalled when `queue_version` rises or the pool stops */
    size_t queue_version;   /* rises whenever a worker should look at the queue again */
    atomic_bool stopping;
    size_t idle_workers; /* those that wait because the queue was empty */
    ec_job_listener listener;
    ec_pool_totals totals;
    ec_housekeeping *housekeeping;
    bool is_shared;               /* see ec_store_is_shared */
    pthread_t replica_threads[2]; /* lease renewal and store polling */
    size_t replica_thread_count;
    size_t worker_count;  /* the general workers, then the small-job workers */
    size_t started_count; /* workers whose thread is running */
    ec_worker workers[];
};

/* Returns the worker that is running this job, or NULL. The caller must hold `lock`. */
ec_worker *ec_find_worker(ec_pool *pool, const char *id);

/* Sets *memory to the job's estimated need. Fails if that exceeds `total`, or if the options are
 * not feasible for this graph. */
bool ec_admit_job(const ec_pool *pool, const ec_options *options, const ec_graph_record *graph,
                  size_t total, size_t *memory, ec_error *error);

/* Makes the waiting workers look at the queue again. */
void ec_pool_wake(ec_pool *pool);

/* Reacts to the end of a job on any server: cancels any run of it here, and tells the listener. */
void ec_pool_notice_end(ec_pool *pool, const char *id);

/* For a job that this server has ended: logs it, counts it, and calls ec_pool_notice_end.
 * `detail` may be NULL. */
void ec_pool_announce_end(ec_pool *pool, const char *id, ec_job_status status, const char *detail);

#endif
