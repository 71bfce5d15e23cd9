#include "jobs/pool.h"

#include "base/crypto.h"
#include "common/documents.h"
#include "detect/estimate.h"
#include "jobs/job_log.h"
#include "jobs/schedule.h"
#include "jobs/threads.h"

#include <stdlib.h>

enum {
    /* Only one small-job worker runs at a time. The second takes over while the first has a job
     * that overran its estimate. */
    SMALL_JOB_WORKERS = 2,
    /* The bytes that a small-job worker may use even while large jobs hold all of the memory. */
    SMALL_JOB_ALLOWANCE = 8 << 20,
};

void ec_pool_listen(ec_pool *pool, ec_job_listener listener) {
    pthread_mutex_lock(&pool->lock);
    pool->listener = listener;
    pthread_mutex_unlock(&pool->lock);
}

bool ec_pool_submit(ec_pool *pool, const ec_access *access, const ec_submission *job,
                    char id[EC_JOB_ID_SIZE], ec_error *error) {
    /* In a shared store, a job is accepted if it fits the largest server that runs jobs. */
    size_t max_memory = 0;
    if (pool->is_shared && !ec_store_max_memory(pool->store, &max_memory, error)) {
        return false;
    }
    if (max_memory == 0) {
        max_memory = pool->memory->total;
    }
    size_t memory = 0;
    if (job->graph_blob.size > 0) {
        job->graph->bytes = job->graph_blob.size;
    }
    if (!ec_admit_job(pool, job->options, job->graph, max_memory, &memory, error)) {
        return false;
    }
    unsigned char secret[EC_JOB_ID_SIZE / 2];
    if (!ec_secret_bytes(secret, sizeof secret, error)) {
        return false;
    }
    ec_hex(secret, sizeof secret, id);
    ec_buffer options = {0};
    ec_buffer warnings = {0};
    ec_write_document(&options, ec_options_json(job->options));
    ec_write_document(&warnings, ec_warnings_json(job->warnings));
    ec_buffer read_as = {0};
    ec_write_document(&read_as, ec_reading_json(job->reading));
    ec_job_record record = {.id = id,
                            .options = options.data,
                            .warnings = warnings.data,
                            .read_as = read_as.data,
                            .request_key = job->request_key,
                            .request_hash = job->request_hash,
                            .memory = memory,
                            .result_size =
                                ec_estimate_result_size(job->options, &job->graph->summary),
                            .start_blob = job->start_blob};
    ec_schedule_job(&record, job->options, &job->graph->summary);
    bool ok = ec_buffer_ok(&options, error) && ec_buffer_ok(&warnings, error) &&
              ec_buffer_ok(&read_as, error) &&
              ec_store_add_job(access, &record, job->graph, job->graph_blob,
                               pool->settings.max_queue, error);
    if (ok) {
        ec_log_job(id, "queued", NULL);
        ec_pool_wake(pool);
    }
    ec_buffer_free(&options);
    ec_buffer_free(&warnings);
    ec_buffer_free(&read_as);
    return ok;
}

/* Implements ec_pool_progress. With `freeze`, later calls for this run return the same progress. */
static ec_progress read_progress(ec_pool *pool, const char *id, bool freeze) {
    ec_progress progress = {0};
    pthread_mutex_lock(&pool->lock);
    ec_worker *worker = ec_find_worker(pool, id);
    if (worker && !pool->is_shared) {
        progress = worker->frozen.phase ? worker->frozen
                                        : (ec_progress){.phase = worker->task.phase,
                                                        .fraction = worker->task.fraction};
        if (freeze) {
            worker->frozen = progress;
        }
    }
    pthread_mutex_unlock(&pool->lock);
    return progress;
}

ec_progress ec_pool_progress(ec_pool *pool, const char *id) {
    return read_progress(pool, id, false);
}

bool ec_pool_cancel(ec_pool *pool, const ec_access *access, const char *id, ec_error *error) {
    if (!ec_store_has_job(access, id, error)) {
        return false;
    }
    /* The job keeps running while the cancellation is written. Its progress is frozen, so that
     * no client sees more progress than ends up stored. */
    ec_job_record end = {
        .id = id, .status = EC_JOB_CANCELLED, .progress = read_progress(pool, id, true)};
    bool changed = false;
    bool ok = ec_store_finish_job(pool->store, &end, (ec_text){0}, &changed, error);
    if (changed) {
        ec_pool_announce_end(pool, id, EC_JOB_CANCELLED, NULL);
        ec_pool_wake(pool); /* the job may have been blocking its queue */
    }
    return ok;
}

bool ec_pool_delete(ec_pool *pool, const ec_access *access, const char *id, ec_error *error) {
    bool ok = ec_pool_cancel(pool, access, id, error) && ec_store_delete_job(access, id, error);
    if (ok) {
        ec_log_job(id, "deleted", NULL);
    }
    return ok;
}

ec_thread_pool *ec_pool_threads(const ec_pool *pool) {
    return pool->thread_pool;
}

ec_cache *ec_pool_cache(ec_pool *pool) {
    return &pool->cache;
}

ec_pool_totals ec_pool_read_totals(ec_pool *pool) {
    pthread_mutex_lock(&pool->lock);
    ec_pool_totals totals = pool->totals;
    pthread_mutex_unlock(&pool->lock);
    return totals;
}

static bool start_workers(ec_pool *pool, ec_error *error) {
    for (size_t i = 0; i < pool->worker_count; i++) {
        bool takes_only_small_jobs = i >= pool->settings.workers;
        pool->workers[i] =
            (ec_worker){.pool = pool,
                        .takes_only_small_jobs = takes_only_small_jobs,
                        .memory = {.account = pool->memory,
                                   .allowance = takes_only_small_jobs ? SMALL_JOB_ALLOWANCE : 0}};
    }
    for (; pool->started_count < pool->worker_count; pool->started_count++) {
        ec_worker *worker = &pool->workers[pool->started_count];
        if (pthread_create(&worker->thread, NULL, ec_worker_main, worker) != 0) {
            return EC_FAIL(error, EC_INTERNAL, "no-thread", "Cannot start %zu workers.",
                           pool->settings.workers);
        }
    }
    return true;
}

/* Starts the two threads that only a shared store needs. */
static bool start_replica_threads(ec_pool *pool, ec_error *error) {
    void *(*const routines[EC_COUNT(pool->replica_threads)])(void *) = {ec_renew_leases,
                                                                        ec_poll_store};
    for (size_t i = 0; pool->is_shared && i < EC_COUNT(routines); i++) {
        if (pthread_create(&pool->replica_threads[i], NULL, routines[i], pool) != 0) {
            return EC_FAIL(error, EC_INTERNAL, "no-thread", "Cannot start a replica's threads.");
        }
        pool->replica_thread_count++;
    }
    return true;
}

/* The ec_job_watcher for the store's notifications. */
static void on_store_notification(void *pool, const char *ended_id) {
    if (ended_id) {
        ec_pool_notice_end(pool, ended_id);
    } else {
        ec_pool_wake(pool);
    }
}

ec_pool *ec_pool_start(const ec_pool_settings *settings, ec_store *store, ec_memory_account *memory,
                       ec_error *error) {
    size_t worker_count = settings->workers ? settings->workers + SMALL_JOB_WORKERS : 0;
    ec_pool *pool = calloc(1, sizeof *pool + worker_count * sizeof(ec_worker));
    if (!pool) {
        (void)EC_OUT_OF_MEMORY(error);
        return NULL;
    }
    pool->settings = *settings;
    pool->worker_count = worker_count;
    pool->store = store;
    pool->is_shared = ec_store_is_shared(store);
    pool->memory = memory;
    pool->cache = (ec_cache){
        .store = store, .size_limit = settings->cache_size, .lock = PTHREAD_MUTEX_INITIALIZER};
    pthread_mutex_init(&pool->claim_lock, NULL);
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->changed, NULL);
    pool->thread_pool = ec_thread_pool_start(settings->threads, error);
    ec_housekeeping_settings housekeeping = {.cache_size = settings->cache_size,
                                             .job_ttl = settings->job_ttl,
                                             .worker_memory = worker_count ? memory->total : 0};
    if (pool->thread_pool && ec_prepare_store(store, housekeeping, error)) {
        pool->housekeeping = ec_housekeeping_start(store, housekeeping, error);
    }
    if (!pool->housekeeping || !start_workers(pool, error) || !start_replica_threads(pool, error) ||
        !ec_store_watch(store, on_store_notification, pool, error)) {
        ec_pool_free(pool);
        return NULL;
    }
    return pool;
}

void ec_pool_stop(ec_pool *pool) {
    pthread_mutex_lock(&pool->lock);
    pool->stopping = true;
    for (size_t i = 0; i < pool->worker_count; i++) {
        pool->workers[i].task.cancelled = true;
    }
    pthread_cond_broadcast(&pool->changed);
    pthread_mutex_unlock(&pool->lock);
    while (pool->started_count > 0) {
        pthread_join(pool->workers[--pool->started_count].thread, NULL);
    }
    while (pool->replica_thread_count > 0) {
        pthread_join(pool->replica_threads[--pool->replica_thread_count], NULL);
    }
    ec_store_watch(pool->store, NULL, NULL, NULL);
    ec_housekeeping_stop(pool->housekeeping);
    pool->housekeeping = NULL;
}

void ec_pool_free(ec_pool *pool) {
    if (pool) {
        ec_pool_stop(pool);
        ec_thread_pool_stop(pool->thread_pool);
        free(pool);
    }
}
