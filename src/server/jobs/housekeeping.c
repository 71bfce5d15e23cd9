/* The housekeeping thread. Between rounds it sleeps on a condition variable, so that it can be
 * stopped at once. `lock` guards only `stopping`. */
#include "jobs/housekeeping.h"

#include "base/clock.h"
#include "common/documents.h"
#include "common/log.h"
#include "jobs/job_log.h"

#include <stdlib.h>

enum {
    MAX_CRASHES = 3, /* a job that was running in this many crashes fails */
    /* No job is recovered for this many rounds after the start or a database outage, so that
     * live servers have time to renew their leases. */
    ROUNDS_OF_GRACE = 6,
    ROUNDS_PER_MEMORY_RECORD = 10 /* how often this server's memory is recorded again */
};

#define INTERVAL_SECONDS 1.0

struct ec_housekeeping {
    ec_store *store;
    ec_housekeeping_settings settings;
    pthread_mutex_t lock;
    pthread_cond_t stop_requested;
    pthread_t thread;
    bool stopping;
};

static void log_recovered(void *context, const ec_job_record *job) {
    (void)context;
    ec_log_job(job->id, ec_job_status_names[job->status], "the server died while it ran");
}

/* Requeues the jobs that a crashed server left running, or fails them after MAX_CRASHES. */
static bool recover_jobs(ec_store *store, ec_error *error) {
    ec_error cause;
    ec_error_set(&cause, EC_INTERNAL, "crashed",
                 "The server crashed %d times while this job was running, so it is not run again.",
                 MAX_CRASHES);
    ec_buffer problem = {0};
    ec_write_document(&problem, ec_problem_json(&cause));
    bool ok = ec_buffer_ok(&problem, error) &&
              ec_store_recover_jobs(store, MAX_CRASHES, problem.data, log_recovered, NULL, error);
    ec_buffer_free(&problem);
    return ok;
}

bool ec_prepare_store(ec_store *store, ec_housekeeping_settings settings, ec_error *error) {
    if (!ec_store_is_shared(store)) {
        return recover_jobs(store, error);
    }
    return settings.worker_memory == 0 ||
           ec_store_record_memory(store, settings.worker_memory, error);
}

/* The work that only a shared store needs: records this server's memory, and recovers the jobs
 * whose leases have expired. `rounds` counts the rounds since this last failed. */
static bool maintain_shared_store(const ec_housekeeping *housekeeping, size_t rounds,
                                  ec_error *error) {
    if (rounds % ROUNDS_PER_MEMORY_RECORD == 0 &&
        !ec_prepare_store(housekeeping->store, housekeeping->settings, error)) {
        return false;
    }
    size_t running = 0;
    if (!ec_store_count_jobs(housekeeping->store, EC_RUNNING, &running, error)) {
        return false;
    }
    if (running == 0 || rounds < ROUNDS_OF_GRACE) {
        return true;
    }
    return recover_jobs(housekeeping->store, error);
}

static void log_expired(void *context, const ec_job_record *job) {
    (void)context;
    ec_log_job(job->id, "deleted", "expired");
}

/* Trims the cache, deletes expired jobs and compacts the store. Each step runs even if an
 * earlier one fails. */
static bool clean_up(const ec_housekeeping *housekeeping, bool first_round, ec_error *error) {
    int64_t oldest = ec_wall_time() - (int64_t)(housekeeping->settings.job_ttl * 1000);
    bool ok = true;
    /* Jobs keep the cache within its limit, but the limit may be lower than before the restart. */
    if (first_round &&
        !ec_store_evict_bases(housekeeping->store, housekeeping->settings.cache_size, error)) {
        ok = false;
    }
    if (housekeeping->settings.job_ttl != 0 &&
        !ec_store_expire_jobs(housekeeping->store, oldest, log_expired, NULL, error)) {
        ok = false;
    }
    if (!ec_store_compact(housekeeping->store, error)) {
        ok = false;
    }
    return ok;
}

/* Sleeps until the next round. Returns false if the thread should stop. */
static bool await_next_round(ec_housekeeping *housekeeping) {
    pthread_mutex_lock(&housekeeping->lock);
    if (!housekeeping->stopping) {
        ec_wait_at_most(&housekeeping->stop_requested, &housekeeping->lock, INTERVAL_SECONDS);
    }
    bool stopping = housekeeping->stopping;
    pthread_mutex_unlock(&housekeeping->lock);
    return !stopping;
}

/* The thread's function. Of consecutive failures it logs only the first. */
static void *run_rounds(void *argument) {
    ec_housekeeping *housekeeping = argument;
    bool failing = false;
    size_t good_rounds = 0;
    for (bool first_round = true; first_round || await_next_round(housekeeping);
         first_round = false) {
        ec_error error;
        bool ok = !ec_store_is_shared(housekeeping->store) ||
                  maintain_shared_store(housekeeping, good_rounds, &error);
        good_rounds = ok ? good_rounds + 1 : 0;
        ok = ok && clean_up(housekeeping, first_round, &error);
        if (!ok && !failing) {
            ec_log("warn", "housekeeping-failed", error.detail);
        }
        failing = !ok;
    }
    return NULL;
}

ec_housekeeping *ec_housekeeping_start(ec_store *store, ec_housekeeping_settings settings,
                                       ec_error *error) {
    ec_housekeeping *housekeeping = malloc(sizeof *housekeeping);
    if (!housekeeping) {
        (void)EC_OUT_OF_MEMORY(error);
        return NULL;
    }
    *housekeeping = (ec_housekeeping){.store = store,
                                      .settings = settings,
                                      .lock = PTHREAD_MUTEX_INITIALIZER,
                                      .stop_requested = PTHREAD_COND_INITIALIZER};
    if (pthread_create(&housekeeping->thread, NULL, run_rounds, housekeeping) != 0) {
        free(housekeeping);
        ec_error_set(error, EC_INTERNAL, "no-thread", "Cannot start the housekeeping thread.");
        return NULL;
    }
    return housekeeping;
}

void ec_housekeeping_stop(ec_housekeeping *housekeeping) {
    if (housekeeping) {
        pthread_mutex_lock(&housekeeping->lock);
        housekeeping->stopping = true;
        pthread_cond_signal(&housekeeping->stop_requested);
        pthread_mutex_unlock(&housekeeping->lock);
        pthread_join(housekeeping->thread, NULL);
        free(housekeeping);
    }
}
