#include "jobs/schedule.h"

#include "base/clock.h"
#include "base/crypto.h"
#include "common/documents.h"
#include "detect/estimate.h"

#include <stdio.h>

/* A job is small if it is estimated to take at most this long. */
#define SMALL_SECONDS 1.0

/* Small jobs start in order of due_at = arrival + DUE_TIME_FACTOR * estimated time. So a shorter
 * job overtakes a longer one, but cannot do so for ever. */
#define DUE_TIME_FACTOR 100.0

/* A small job that has run for this long counts as large, so that other small jobs need not wait
 * for it. */
#define OVERRUN_SECONDS 1.5

void ec_schedule_job(ec_job_record *job, const ec_options *options, const ec_graph_summary *size) {
    double seconds = ec_estimate_seconds(options, size);
    job->is_small = seconds <= SMALL_SECONDS;
    job->due_at = job->is_small ? ec_wall_time() + (int64_t)(1000 * DUE_TIME_FACTOR * seconds) : 0;
}

/* The first job of each queue that is not empty, with the earlier turn first. */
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

/* How many jobs this server is running. */
typedef struct {
    size_t large; /* including small jobs that have overrun */
    size_t small;
    size_t on_small_job_workers; /* the part of `small` that runs on small-job workers */
} running_jobs;

static running_jobs count_running(ec_pool *pool) {
    running_jobs running = {0};
    double now = ec_seconds();
    pthread_mutex_lock(&pool->lock);
    for (const ec_worker *worker = pool->workers; worker < pool->workers + pool->worker_count;
         worker++) {
        if (!worker->busy) {
            continue;
        }
        bool small = worker->job.is_small && now < worker->claimed_at + OVERRUN_SECONDS;
        if (!small) {
            running.large++;
            continue;
        }
        running.small++;
        if (worker->takes_only_small_jobs) {
            running.on_small_job_workers++;
        }
    }
    pthread_mutex_unlock(&pool->lock);
    return running;
}

/* Assigns the job to the worker. This happens before the store marks the job as running, so that
 * a cancellation always finds the worker. */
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

/* Returns the memory to reserve for a job. If the job cannot run, clears job->runnable, sets
 * job->error and returns 0.
 *
 * The limits are checked again, because they may have changed across a restart. In a shared
 * store the memory limit is not: the queue has offered only jobs that fit, by the estimate of
 * the server that accepted them. */
static size_t memory_for(const ec_pool *pool, ec_claimed_job *job) {
    ec_graph_record graph;
    size_t memory = 0;
    job->runnable =
        job->runnable && ec_store_read_graph(pool->store, &job->graph, &graph, &job->error) &&
        ec_admit_job(pool, &job->options, &graph, pool->is_shared ? SIZE_MAX : pool->memory->total,
                     &memory, &job->error);
    return job->runnable ? EC_MIN(memory, pool->memory->total) : 0;
}

/* Reserves the job's memory and claims it in the store. A job that cannot run is claimed too, so
 * that the worker records its failure. */
static ec_claim_outcome try_claim(ec_worker *worker, ec_claimed_job *job) {
    ec_pool *pool = worker->pool;
    ec_error error;
    unsigned char secret[EC_JOB_ID_SIZE / 2];
    size_t memory = memory_for(pool, job);
    if (!job->runnable && job->error.kind == EC_BUSY) {
        return EC_TRY_LATER;
    }
    if (!ec_secret_bytes(secret, sizeof secret, &error) ||
        !ec_reservation_grow(&worker->memory, memory, &error)) {
        return EC_TRY_LATER;
    }
    ec_hex(secret, sizeof secret, job->claim);
    register_job(worker, job);
    bool claimed = false;
    bool ok = ec_store_claim_job(pool->store, &(ec_job_record){.id = job->id, .claim = job->claim},
                                 &claimed, &error);
    if (!claimed) {
        ec_release_job(worker);
        return ok ? EC_LOST_RACE : EC_TRY_LATER;
    }
    pthread_mutex_lock(&pool->lock);
    worker->holds_lease = true;
    pthread_mutex_unlock(&pool->lock);
    return EC_CLAIMED;
}

/* A general worker's choice: the first head that it may run. While a large job runs, small jobs
 * are limited to half of the cores, one of which is left for the small-job worker. A job that is
 * waiting for memory is never overtaken here, because it might then wait for ever. */
static ec_claim_outcome claim_in_order(ec_worker *worker, queue_heads *heads,
                                       running_jobs running) {
    bool may_run_small = running.large == 0 || running.small - running.on_small_job_workers + 1 <
                                                   worker->pool->settings.threads / 2;
    for (ec_claimed_job *job = heads->jobs; job < heads->jobs + heads->count; job++) {
        if (!job->is_small || may_run_small) {
            return try_claim(worker, job);
        }
    }
    return EC_TRY_LATER;
}

/* A small-job worker's choice: the head of the small queue, but only if a large job is holding
 * it up and no other small-job worker has a small job. */
static ec_claim_outcome claim_small_job(ec_worker *worker, queue_heads *heads,
                                        running_jobs running) {
    const ec_pool *pool = worker->pool;
    ec_claimed_job *small = heads->jobs[0].is_small ? &heads->jobs[0] : &heads->jobs[1];
    if (!small->is_small || running.on_small_job_workers > 0) {
        return EC_TRY_LATER;
    }
    /* If no large job is running, a general worker will soon be free. The exception is a large
     * job at the front that waits for memory which requests hold. As soon as that job fits,
     * small jobs must stop taking memory from it. */
    bool held_up = running.large > 0 ||
                   (small != heads->jobs &&
                    memory_for(pool, heads->jobs) > pool->memory->total - pool->memory->used);
    return held_up ? try_claim(worker, small) : EC_TRY_LATER;
}

ec_claim_outcome ec_claim_next_job(ec_worker *worker) {
    ec_pool *pool = worker->pool;
    queue_heads heads = {0};
    ec_error error;
    /* With no large job running and plenty of memory, a small-job worker would leave the queue
     * to the general workers anyway. Spare the shared database the query. */
    if (worker->takes_only_small_jobs && pool->is_shared && count_running(pool).large == 0 &&
        pool->memory->used < pool->memory->total / 2) {
        return EC_TRY_LATER;
    }
    pthread_mutex_lock(&pool->claim_lock);
    ec_claim_outcome outcome;
    size_t max_memory = pool->is_shared ? pool->memory->total : SIZE_MAX;
    bool ok = ec_store_peek_jobs(pool->store, max_memory, copy_head, &heads, &error);
    if (heads.count == 0) {
        outcome = ok ? EC_QUEUE_EMPTY : EC_TRY_LATER;
    } else if (worker->takes_only_small_jobs) {
        outcome = claim_small_job(worker, &heads, count_running(pool));
    } else {
        outcome = claim_in_order(worker, &heads, count_running(pool));
    }
    pthread_mutex_unlock(&pool->claim_lock);
    return outcome;
}
