/* A worker's thread: it repeatedly claims a job, runs it, and stores the outcome. */
#include "jobs/threads.h"

#include "base/clock.h"
#include "common/documents.h"
#include "common/log.h"
#include "jobs/job_log.h"
#include "jobs/retry.h"
#include "jobs/schedule.h"

#include <malloc.h>

/* Nothing signals that memory or disk space has come free, so a worker looks again this often. */
#define RETRY_SECONDS 0.1

/* The pause after another worker has won the race for a job. */
#define RACE_SECONDS 0.002

/* The longest sleep on an empty queue. A new job ends it early. */
#define IDLE_SECONDS 60.0

enum {
    TRIM_AFTER_BYTES = 16 << 20 /* after a larger job, free memory is returned to the system */
};

/* Waits for a wake-up, for a time that depends on why the claim failed. The caller holds the
 * pool's lock. */
static void wait_for_change(ec_pool *pool, ec_claim_outcome outcome) {
    if (outcome == EC_QUEUE_EMPTY) {
        pool->idle_workers++;
        ec_wait_at_most(&pool->changed, &pool->lock, IDLE_SECONDS);
        pool->idle_workers--;
    } else {
        ec_wait_at_most(&pool->changed, &pool->lock,
                        outcome == EC_LOST_RACE ? RACE_SECONDS : RETRY_SECONDS);
    }
}

/* Blocks until the worker has claimed a job. Returns false if the pool stops first. */
static bool await_job(ec_worker *worker) {
    ec_pool *pool = worker->pool;
    while (!pool->stopping) {
        pthread_mutex_lock(&pool->lock);
        size_t version = pool->queue_version;
        pthread_mutex_unlock(&pool->lock);

        ec_claim_outcome outcome = ec_claim_next_job(worker);
        if (outcome == EC_CLAIMED) {
            if (!worker->job.is_small) {
                ec_pool_wake(pool); /* the small-job workers may start */
            }
            return true;
        }
        pthread_mutex_lock(&pool->lock);
        if (version == pool->queue_version && !pool->stopping) {
            wait_for_change(pool, outcome);
        }
        pthread_mutex_unlock(&pool->lock);
    }
    return false;
}

/* What a successful run produces: the encoded result, and the summary and warnings as JSON. */
typedef struct {
    ec_report report;
    double total_seconds;
    ec_buffer result;
    ec_buffer summary;
    ec_buffer warnings;
} outcome;

typedef bool blob_loader(const ec_worker *worker, ec_buffer *blob, ec_error *error);

static bool read_graph(const ec_worker *worker, ec_buffer *blob, ec_error *error) {
    return ec_store_load_graph_blob(worker->pool->store, &worker->job.graph, blob, error);
}

static bool read_start(const ec_worker *worker, ec_buffer *blob, ec_error *error) {
    return ec_store_load_start(worker->pool->store, worker->job.id, blob, error);
}

/* Reads a blob from the store, with retries. The worker gives up its core while it pauses, so
 * that other jobs can use it. */
static bool load_blob(ec_worker *worker, blob_loader *load, ec_buffer *blob, ec_error *error) {
    ec_retries retries = {.event = "graph-read-failed"};
    while (!load(worker, blob, error)) {
        ec_buffer_free(blob);
        ec_thread_pool_return_core(worker->task.thread_pool);
        bool goes_on = ec_should_retry(worker, &retries, error);
        ec_thread_pool_take_core(worker->task.thread_pool);
        if (!goes_on) {
            return false;
        }
    }
    return true;
}

/* Loads the job's graph, and lays it out for computing. */
static bool load_network(ec_worker *worker, ec_network *network, ec_error *error) {
    ec_task *task = &worker->task;
    ec_buffer blob = {0};
    ec_edge_rows rows = {0};
    ec_task_begin_phase(task, "prepare", 0.005);
    bool ok = load_blob(worker, read_graph, &blob, error) &&
              ec_edge_rows_decode(ec_buffer_text(&blob), task->thread_pool, &rows, error);
    ec_task_report(task, 1);
    ec_task_begin_phase(task, "prepare", 0.03);
    ok = ok && ec_network_of_rows(&rows, task, network, error) &&
         ec_prepare_network(network, rows.ids, &worker->job.options, error);
    ec_arena_free(&rows.arena);
    ec_buffer_free(&blob);
    return ok;
}

/* Loads the job's starting partition, if it has one. */
static bool load_start(ec_worker *worker, uint32_t node_count, ec_start *start, ec_error *error) {
    ec_buffer blob = {0};
    bool ok = !worker->job.options.start[0] ||
              (load_blob(worker, read_start, &blob, error) &&
               ec_start_decode(ec_buffer_text(&blob), node_count, start, error));
    ec_buffer_free(&blob);
    return ok;
}

/* Runs the detection, and fills *found. The worker holds a core while it computes. */
static bool compute(ec_worker *worker, outcome *found, ec_error *error) {
    ec_pool *pool = worker->pool;
    const ec_claimed_job *job = &worker->job;
    double start = ec_seconds();
    worker->task.deadline = start + job->options.timeout;
    ec_cache_entry entry;
    ec_basis_cache cache = ec_cache_open(&pool->cache, &job->graph, &job->options, &entry);
    entry.claim = job->claim;
    ec_network network = {0};
    ec_start earlier = {0};
    ec_result result = {0};
    /* On a borrowed core the job runs on this thread alone, which a NULL thread pool means. */
    if (worker->takes_only_small_jobs && ec_thread_pool_borrow_core(pool->thread_pool)) {
        worker->task.thread_pool = NULL;
    }
    ec_thread_pool_take_core(worker->task.thread_pool);
    bool ok = load_network(worker, &network, error) &&
              load_start(worker, network.node_count, &earlier, error) &&
              ec_detect(&network, &job->options, earlier.number ? &earlier : NULL, &cache,
                        &worker->task, &result, &found->report, error);
    ec_network_free(&network);
    ec_arena_free(&earlier.arena);
    ok = ok && ec_result_encode(&result, worker->task.thread_pool, &found->result, error);
    if (worker->task.thread_pool) {
        ec_thread_pool_return_core(pool->thread_pool);
    } else {
        ec_thread_pool_return_borrowed(pool->thread_pool);
    }
    if (ok) {
        found->total_seconds = ec_seconds() - start;
        ec_write_document(&found->summary,
                          ec_summary_json(&result, &found->report, found->total_seconds));
        ec_write_document(&found->warnings, ec_warnings_json(&found->report.warnings));
        ok = ec_buffer_ok(&found->summary, error) && ec_buffer_ok(&found->warnings, error);
    }
    ec_result_free(&result);
    return ok;
}

/* Calls ec_store_finish_job, with retries. */
static bool record_end(ec_worker *worker, const ec_job_record *end, ec_text result, bool *changed,
                       ec_error *error) {
    ec_retries retries = {.event = "result-write-failed"};
    while (!ec_store_finish_job(worker->pool->store, end, result, changed, error)) {
        if (!ec_should_retry(worker, &retries, error)) {
            return false;
        }
    }
    return true;
}

static void add_to_totals(ec_pool *pool, const outcome *found) {
    const ec_report *report = &found->report;
    const double seconds[EC_TIME_COUNT] = {[EC_EIGENSOLVE_TIME] = report->eigensolve_seconds,
                                           [EC_SWEEP_TIME] = report->sweep_seconds,
                                           [EC_REFINE_TIME] = report->refine_seconds,
                                           [EC_TOTAL_TIME] = found->total_seconds};
    pthread_mutex_lock(&pool->lock);
    pool->totals.bases[report->origin]++;
    for (size_t phase = 0; phase < EC_TIME_COUNT; phase++) {
        pool->totals.seconds[phase] += seconds[phase];
        for (size_t bucket = 0; bucket < EC_TIME_BUCKETS; bucket++) {
            if (seconds[phase] <= ec_time_bounds[bucket]) {
                pool->totals.within_bound[phase][bucket]++;
            }
        }
    }
    pthread_mutex_unlock(&pool->lock);
}

/* Computes the job and stores its result. Returns false if either step fails. */
static bool compute_and_store(ec_worker *worker, ec_error *error) {
    outcome found = {0};
    bool changed = false;
    bool ok = compute(worker, &found, error);
    if (ok) {
        ec_task_begin_phase(&worker->task, "store", 1);
        add_to_totals(worker->pool, &found);
        ec_job_record end = {.id = worker->job.id,
                             .status = EC_SUCCEEDED,
                             .progress = {.phase = "done", .fraction = 1},
                             .warnings = found.warnings.data,
                             .summary = found.summary.data,
                             .claim = worker->job.claim};
        ok = record_end(worker, &end, ec_buffer_text(&found.result), &changed, error);
    }
    if (changed) {
        ec_pool_announce_end(worker->pool, worker->job.id, EC_SUCCEEDED, NULL);
    }
    ec_buffer_free(&found.result);
    ec_buffer_free(&found.summary);
    ec_buffer_free(&found.warnings);
    return ok;
}

/* Stores that the job failed with `cause`. Returns false if even that cannot be stored. */
static bool store_failure(ec_worker *worker, const ec_error *cause, ec_error *error) {
    ec_buffer problem = {0};
    ec_error shown = *cause;
    ec_keep_usable_choices(&shown.choices, ec_option_context_of(&worker->job.options));
    ec_write_document(&problem, ec_problem_json(&shown));
    ec_job_record end = {
        .id = worker->job.id,
        .status = EC_FAILED,
        .progress = {.phase = worker->task.phase, .fraction = worker->task.fraction},
        .problem = problem.data,
        .claim = worker->job.claim};
    bool changed = false;
    worker->task.deadline = 0; /* so that the retries do not give up */
    bool ok =
        ec_buffer_ok(&problem, error) && record_end(worker, &end, (ec_text){0}, &changed, error);
    if (changed) {
        ec_pool_announce_end(worker->pool, worker->job.id, EC_FAILED, cause->detail);
    }
    ec_buffer_free(&problem);
    return ok;
}

/* Runs the claimed job to one of three ends: it succeeds, it fails, or it is interrupted and
 * goes back in the queue. */
static void run_job(ec_worker *worker) {
    const char *id = worker->job.id;
    ec_error cause = worker->job.error;
    ec_error error;
    ec_log_job(id, "running", NULL);
    if (worker->job.runnable && compute_and_store(worker, &cause)) {
        return;
    }
    if (cause.kind != EC_CANCELLED && store_failure(worker, &cause, &error)) {
        return;
    }
    /* If a client cancelled the job, it has already ended, and requeuing changes nothing. */
    bool requeued = false;
    ec_job_record job = {
        .id = id, .progress.fraction = worker->task.fraction, .claim = worker->job.claim};
    while (!ec_store_requeue_job(worker->pool->store, &job, &requeued, &error)) {
        ec_log("error", "requeue-failed", error.detail);
        if (worker->pool->stopping) {
            break; /* crash recovery will requeue it */
        }
        ec_sleep(10 * RETRY_SECONDS);
    }
    if (requeued) {
        ec_log_job(id, "queued", "interrupted");
    }
}

void *ec_worker_main(void *argument) {
    ec_worker *worker = argument;
    ec_run_in_background();
    while (await_job(worker)) {
        run_job(worker);
        if (worker->memory.held > TRIM_AFTER_BYTES) {
            malloc_trim(0);
        }
        ec_release_job(worker);
        ec_pool_wake(worker->pool);
    }
    return NULL;
}
