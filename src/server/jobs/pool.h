/* The job pool: the workers that run queued jobs, and the operations by which clients submit,
 * cancel and delete jobs. Any thread may call those operations. state.h describes the design. */
#ifndef EC_JOBS_POOL_H
#define EC_JOBS_POOL_H

#include "jobs/cache.h"
#include "read/reading.h"

typedef struct {
    size_t workers;    /* general workers; with 0, this server runs no jobs */
    size_t threads;    /* cores that all jobs share */
    size_t cache_size; /* the limit of the eigenbasis cache, in bytes */
    size_t max_queue;  /* the maximum number of waiting jobs */
    double job_ttl;    /* seconds to keep a finished job; 0 keeps it for ever */
} ec_pool_settings;

typedef struct ec_pool ec_pool;

/* Requeues the jobs that a crash interrupted, and starts the workers and the background threads.
 * Jobs reserve their memory from `memory`. Returns NULL on failure. */
ec_pool *ec_pool_start(const ec_pool_settings *settings, ec_store *store, ec_memory_account *memory,
                       ec_error *error);

/* The callbacks by which the pool serves long polls. They are called on any thread. A zeroed
 * listener means that there is none. */
typedef struct {
    void *context;
    /* Reports that a job has ended or was deleted. */
    void (*job_ended)(void *context, const char *id);
    /* Appends the ids of the jobs that are being waited for, with a comma after each. */
    void (*list_awaited)(void *context, ec_buffer *ids);
} ec_job_listener;

/* Replaces the pool's listener. */
void ec_pool_listen(ec_pool *pool, ec_job_listener listener);

/* Puts the running jobs back in the queue, and ends the workers and the background threads. The
 * pool's other functions still work afterwards. */
void ec_pool_stop(ec_pool *pool);

/* Stops the pool if it is running, and frees it. Accepts NULL. */
void ec_pool_free(ec_pool *pool);

/* A job as a client submits it. */
typedef struct {
    ec_graph_record *graph;
    ec_text graph_blob; /* empty if the graph is already stored */
    const ec_options *options;
    const ec_warnings *warnings;
    const ec_reading *reading; /* how the upload was read; NULL for a stored graph */
    const char *request_key;   /* the Idempotency-Key, or NULL */
    const char *request_hash;
    ec_text start_blob; /* the encoded starting partition, or empty */
} ec_submission;

/* Queues a job durably, and writes its new random id. Fails if the job exceeds the memory or
 * another limit, or for the reasons of ec_store_add_job. */
bool ec_pool_submit(ec_pool *pool, const ec_access *access, const ec_submission *job,
                    char id[EC_JOB_ID_SIZE], ec_error *error);

/* Cancels a queued or running job, and does nothing to one that has ended. Fails with
 * EC_NOT_FOUND if the caller can see no such job. */
bool ec_pool_cancel(ec_pool *pool, const ec_access *access, const char *id, ec_error *error);

/* Cancels the job if it has not ended, and deletes it. Fails with EC_NOT_FOUND if the caller can
 * see no such job. */
bool ec_pool_delete(ec_pool *pool, const ec_access *access, const char *id, ec_error *error);

/* The live progress of a job. Its phase is NULL if no worker is running the job. It is always
 * NULL for a shared store, where only the stored progress is reported, so that all servers
 * agree. */
ec_progress ec_pool_progress(ec_pool *pool, const char *id);

/* The thread pool on which jobs compute. */
ec_thread_pool *ec_pool_threads(const ec_pool *pool);

/* The eigenbasis cache that the workers use. */
ec_cache *ec_pool_cache(ec_pool *pool);

/* The durations that are measured for each job. */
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

/* The upper bounds, in seconds, of the buckets in the histograms of those durations. */
extern const double ec_time_bounds[EC_TIME_BUCKETS];

/* The counters behind the metrics, since the server started. */
typedef struct {
    size_t ended[EC_JOB_CANCELLED + 1];                  /* jobs, by final status */
    size_t bases[EC_BASIS_EXTENDED + 1];                 /* eigenbases, by origin */
    double seconds[EC_TIME_COUNT];                       /* the sum of each duration */
    size_t within_bound[EC_TIME_COUNT][EC_TIME_BUCKETS]; /* cumulative histograms */
} ec_pool_totals;

/* Returns a consistent copy of the counters. */
ec_pool_totals ec_pool_read_totals(ec_pool *pool);

#endif
