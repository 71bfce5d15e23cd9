/* Housekeeping: after a crash, and then every second. */
#include "jobs/worker.h"

#include "base/clock.h"
#include "base/log.h"
#include "views/documents.h"

enum {
    MAX_CRASHES = 3
};

#define INTERVAL_SECONDS 1.0

static void log_recovered(void *context, const ec_job_record *job) {
    (void)context;
    ec_log_job(job->id, ec_job_status_names[job->status], "the server died while it ran");
}

bool ec_recover_jobs(ec_pool *pool, ec_error *error) {
    ec_error cause;
    ec_error_set(&cause, EC_INTERNAL, "crashed",
                 "The server crashed %d times while this job was running, so it is not run again.",
                 MAX_CRASHES);
    ec_buffer problem = {0};
    ec_write_document(&problem, ec_problem_json(&cause));
    bool ok =
        ec_buffer_ok(&problem, error) &&
        ec_store_recover_jobs(pool->store, MAX_CRASHES, problem.data, log_recovered, NULL, error);
    ec_buffer_free(&problem);
    return ok;
}

static void log_expired(void *context, const ec_job_record *job) {
    (void)context;
    ec_log_job(job->id, "deleted", "expired");
}

static bool clean_up(const ec_pool *pool, bool first_round, ec_error *error) {
    const ec_pool_settings *settings = &pool->settings;
    int64_t oldest = ec_wall_time() - (int64_t)(settings->job_ttl * 1000);
    /* Jobs keep the cache within its size, but the size may have been lowered since the last run.
     */
    bool ok = !first_round || ec_store_evict_bases(pool->store, settings->cache_size, error);
    ok &= settings->job_ttl == 0 ||
          ec_store_expire_jobs(pool->store, oldest, log_expired, NULL, error);
    ok &= ec_store_compact(pool->store, error);
    return ok;
}

void *ec_housekeeping_main(void *argument) {
    ec_pool *pool = argument;
    bool failing = false;
    for (bool first_round = true; !pool->stopping; first_round = false) {
        ec_error error;
        bool ok = clean_up(pool, first_round, &error);
        if (!ok && !failing) {
            ec_log("warn", "housekeeping-failed", error.detail);
        }
        failing = !ok;
        pthread_mutex_lock(&pool->lock);
        if (!pool->stopping) {
            ec_wait_at_most(&pool->stop_ordered, &pool->lock, INTERVAL_SECONDS);
        }
        pthread_mutex_unlock(&pool->lock);
    }
    return NULL;
}
