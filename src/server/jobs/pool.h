/* The workers that run the queued jobs, and the changes that clients make to jobs. */
#ifndef EC_JOBS_POOL_H
#define EC_JOBS_POOL_H

#include "jobs/cache.h"
#include "read/reading.h"

typedef struct {
    size_t workers;
    size_t threads;
    size_t cache_size;
    size_t max_queue;
    double job_ttl; /* 0 keeps jobs for ever */
} ec_pool_settings;

typedef struct ec_pool ec_pool;

/* Requeues the jobs that a crash interrupted, and starts the workers. */
ec_pool *ec_pool_start(const ec_pool_settings *settings, ec_store *store, ec_memory_account *memory,
                       ec_error *error);

/* Who waits for jobs. Its functions are called on any thread; a zeroed one stands for nobody. */
typedef struct {
    void *context;
    void (*job_ended)(void *context, const char *id);    /* or was deleted */
    void (*list_awaited)(void *context, ec_buffer *ids); /* with a comma after each */
} ec_job_listener;

void ec_pool_listen(ec_pool *pool, ec_job_listener listener);

/* Puts the running jobs back in the queue and ends the workers. The other calls still work. */
void ec_pool_stop(ec_pool *pool);
void ec_pool_free(ec_pool *pool);

typedef struct {
    ec_graph_record *graph;
    ec_text graph_blob; /* empty if the graph is stored */
    const ec_options *options;
    const ec_warnings *warnings;
    const ec_reading *reading; /* NULL if the graph is stored */
    const char *request_key;   /* or NULL */
    const char *request_hash;
    ec_text start_blob; /* or empty */
} ec_submission;

/* Checks the job against the limits, and queues it durably. */
bool ec_pool_submit(ec_pool *pool, const ec_access *access, const ec_submission *job,
                    char id[EC_JOB_ID_SIZE], ec_error *error);

/* Harmless for a job that has ended. */
bool ec_pool_cancel(ec_pool *pool, const ec_access *access, const char *id, ec_error *error);
bool ec_pool_delete(ec_pool *pool, const ec_access *access, const char *id, ec_error *error);

/* The phase is NULL unless a worker has the job. In a shared store only what is stored counts, so
 * that all servers agree. */
ec_progress ec_pool_progress(ec_pool *pool, const char *id);
ec_thread_pool *ec_pool_threads(const ec_pool *pool);
ec_cache *ec_pool_cache(ec_pool *pool);

enum {
    EC_EIGENSOLVE_TIME,
    EC_SWEEP_TIME,
    EC_REFINE_TIME,
    EC_TOTAL_TIME,
    EC_TIME_COUNT
};

enum {
    EC_TIME_BUCKETS = 7
};
extern const double ec_time_bounds[EC_TIME_BUCKETS];

/* Since the server started. */
typedef struct {
    size_t ended[EC_JOB_CANCELLED + 1];  /* by status */
    size_t bases[EC_BASIS_EXTENDED + 1]; /* by origin */
    double seconds[EC_TIME_COUNT];
    size_t within_bound[EC_TIME_COUNT][EC_TIME_BUCKETS];
} ec_pool_totals;

ec_pool_totals ec_pool_read_totals(ec_pool *pool);

#endif
