#include "jobs/schedule.h"

#include "base/clock.h"
#include "base/crypto.h"
#include "common/documents.h"
#include "detect/estimate.h"

#include <stdio.h>

#define SMALL_SECONDS 1.0
/* A small job is due after this many times its own length, so that a shorter one passes it, but
 * not for ever. */
#define PATIENCE_FACTOR 100.0
/* A job that runs this long was not small after all, and others need not wait for it. */
#define OVERRUN_SECONDS 1.5

void ec_schedule_job(ec_job_record *job, const ec_options *options, const ec_graph_summary *size) {
    double seconds = ec_estimate_seconds(options, size);
    job->is_small = seconds <= SMALL_SECONDS;
    job->due_at = job->is_small ? ec_wall_time() + (int64_t)(1000 * PATIENCE_FACTOR * seconds) : 0;
}

typedef struct {
    ec_claimed_job jobs[2];
    size_t count;
} queue_heads;

static void copy_head(void *context, const ec_job_record *record) {
    queue_heads *heads = context;
    ec_claimed_job *job = &heads->jobs[heads->count++];
    snprintf(job->id, sizeof job->id, "%s", record->id);
    job->graph = record->graph_key;
    job->is_small = record->is_small;
    job->fraction = record->progress.fraction;
    job->runnable = ec_options_from_json(record->options, &job->options, &job->error);
}

typedef struct {
    size_t large; /* and small ones that have overrun */
    size_t small;
    size_t express; /* of the small */
} running_jobs;

static running_jobs count_running(ec_pool *pool) {
    running_jobs running = {0};
    double now = ec_seconds();
    pthread_mutex_lock(&pool->lock);
    for (const ec_worker *worker = pool->workers; worker < pool->workers + pool->worker_count;
         worker++) {
        bool small = worker->job.is_small && now < worker->claimed_at + OVERRUN_SECONDS;
        running.large += worker->busy && !small;
        running.small += worker->busy && small;
        running.express += worker->busy && small && worker->takes_only_small_jobs;
    }
    pthread_mutex_unlock(&pool->lock);
    return running;
}

/* The job is registered before the store calls it running, so a cancel always finds its worker. */
static void register_job(ec_worker *worker, const ec_claimed_job *job) {
    ec_pool *pool = worker->pool;
    pthread_mutex_lock(&pool->lock);
    worker->busy = true;
    worker->claimed_at = ec_seconds();
    worker->job = *job;
    worker->frozen = (ec_progress){0};
    worker->holds_lease = false;
    worker->renewed_at = worker->claimed_at;
    worker->task = (ec_task){.thread_pool = pool->thread_pool,
                             .cancelled = pool->stopping,
                             .phase = "prepare",
                             .fraction = job->fraction};
    pthread_mutex_unlock(&pool->lock);
}

void ec_release_job(ec_worker *worker) {
    pthread_mutex_lock(&worker->pool->lock);
    worker->busy = false;
    pthread_mutex_unlock(&worker->pool->lock);
    ec_reservation_release(&worker->memory);
}

/* Checked again, since the limits may have changed across a restart. In a shared store the queue
 * has offered only what fits, by the estimate of the server that took the job. */
static size_t memory_for(const ec_pool *pool, ec_claimed_job *job) {
    ec_graph_record graph;
    size_t memory = 0;
    job->runnable =
        job->runnable && ec_store_read_graph(pool->store, &job->graph, &graph, &job->error) &&
        ec_admit_job(pool, &job->options, &graph.summary,
                     pool->is_shared ? SIZE_MAX : pool->memory->total, &memory, &job->error);
    return job->runnable ? EC_MIN(memory, pool->memory->total) : 0;
}

static ec_claim_outcome start(ec_worker *worker, ec_claimed_job *job) {
    ec_pool *pool = worker->pool;
    ec_error error;
    unsigned char secret[EC_JOB_ID_SIZE / 2];
    size_t memory = memory_for(pool, job);
    if ((!job->runnable && job->error.kind == EC_BUSY) ||
        !ec_secret_bytes(secret, sizeof secret, &error) ||
        !ec_reservation_grow(&worker->memory, memory, &error)) {
        return EC_TRY_LATER;
    }
    ec_hex(secret, sizeof secret, job->claim);
    register_job(worker, job);
    bool claimed = false;
    bool ok = ec_store_claim_job(pool->store, &(ec_job_record){job->id, .claim = job->claim},
                                 &claimed, &error);
    if (!claimed) {
        ec_release_job(worker);
        return ok ? EC_TAKEN : EC_TRY_LATER;
    }
    pthread_mutex_lock(&pool->lock);
    worker->holds_lease = true;
    pthread_mutex_unlock(&pool->lock);
    return EC_CLAIMED;
}

/* An ordinary worker takes the first of the two that it may. It passes no job that waits for
 * memory, or that one might wait for ever. */
static ec_claim_outcome claim_in_order(ec_worker *worker, queue_heads *heads,
                                       running_jobs running) {
    bool may_run_small = running.large == 0 ||
                         running.small - running.express + 1 < worker->pool->settings.threads / 2;
    for (ec_claimed_job *job = heads->jobs; job < heads->jobs + heads->count; job++) {
        if (!job->is_small || may_run_small) {
            return start(worker, job);
        }
    }
    return EC_TRY_LATER;
}

static ec_claim_outcome claim_small_job(ec_worker *worker, queue_heads *heads,
                                        running_jobs running) {
    const ec_pool *pool = worker->pool;
    ec_claimed_job *small = &heads->jobs[!heads->jobs[0].is_small];
    if (!small->is_small || running.express > 0) {
        return EC_TRY_LATER;
    }
    /* With no large job running, an ordinary worker is about to be free, unless the first in line
     * lacks memory that requests hold. Once that fits, nothing more may be taken from it. */
    bool held_up = running.large > 0 ||
                   (small != heads->jobs &&
                    memory_for(pool, heads->jobs) > pool->memory->total - pool->memory->used);
    return held_up ? start(worker, small) : EC_TRY_LATER;
}

ec_claim_outcome ec_claim_next_job(ec_worker *worker) {
    ec_pool *pool = worker->pool;
    queue_heads heads = {0};
    ec_error error;
    /* It would only find the ordinary workers about to be free, and load the shared database. */
    if (worker->takes_only_small_jobs && pool->is_shared && count_running(pool).large == 0 &&
        pool->memory->used < pool->memory->total / 2) {
        return EC_TRY_LATER;
    }
    pthread_mutex_lock(&pool->claim_lock);
    ec_claim_outcome outcome = EC_TRY_LATER;
    if (ec_store_peek_jobs(pool->store, pool->is_shared ? pool->memory->total : SIZE_MAX, copy_head,
                           &heads, &error) &&
        heads.count == 0) {
        outcome = EC_QUEUE_EMPTY;
    } else if (heads.count > 0) {
        outcome = (worker->takes_only_small_jobs ? claim_small_job : claim_in_order)(
            worker, &heads, count_running(pool));
    }
    pthread_mutex_unlock(&pool->claim_lock);
    return outcome;
}
