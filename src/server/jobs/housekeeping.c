/* Locking: `lock` guards `stopping`. */
#include "jobs/housekeeping.h"

#include "base/clock.h"
#include "common/documents.h"
#include "common/log.h"
#include "jobs/job_log.h"

#include <stdlib.h>

enum {
    MAX_CRASHES = 3,
    ROUNDS_OF_GRACE = 6, /* after an outage, in which the owners renew their leases */
    ROUNDS_PER_OFFER = 10
};

#define INTERVAL_SECONDS 1.0

struct ec_housekeeping {
    ec_store *store;
    ec_chores chores;
    pthread_mutex_t lock;
    pthread_cond_t stop_ordered;
    pthread_t thread;
    bool stopping;
};

static void log_recovered(void *context, const ec_job_record *job) {
    (void)context;
    ec_log_job(job->id, ec_job_status_names[job->status], "the server died while it ran");
}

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

bool ec_prepare_store(ec_store *store, ec_chores chores, ec_error *error) {
    if (!ec_store_is_shared(store)) {
        return recover_jobs(store, error);
    }
    return chores.worker_memory == 0 || ec_store_offer_memory(store, chores.worker_memory, error);
}

/* `rounds` have gone by since the database last failed. */
static bool tend_replicas(const ec_housekeeping *upkeep, size_t rounds, ec_error *error) {
    size_t running = 0;
    return (rounds % ROUNDS_PER_OFFER != 0 ||
            ec_prepare_store(upkeep->store, upkeep->chores, error)) &&
           ec_store_count_jobs(upkeep->store, EC_RUNNING, &running, error) &&
           (running == 0 || rounds < ROUNDS_OF_GRACE || recover_jobs(upkeep->store, error));
}

static void log_expired(void *context, const ec_job_record *job) {
    (void)context;
    ec_log_job(job->id, "deleted", "expired");
}

static bool clean_up(const ec_housekeeping *upkeep, bool first_round, ec_error *error) {
    int64_t oldest = ec_wall_time() - (int64_t)(upkeep->chores.job_ttl * 1000);
    /* Jobs keep the cache within its size, but that may have been lowered since the last run. */
    bool ok = !first_round || ec_store_evict_bases(upkeep->store, upkeep->chores.cache_size, error);
    ok &= upkeep->chores.job_ttl == 0 ||
          ec_store_expire_jobs(upkeep->store, oldest, log_expired, NULL, error);
    ok &= ec_store_compact(upkeep->store, error);
    return ok;
}

/* Returns false once the thread is to stop. */
static bool await_next_round(ec_housekeeping *upkeep) {
    pthread_mutex_lock(&upkeep->lock);
    if (!upkeep->stopping) {
        ec_wait_at_most(&upkeep->stop_ordered, &upkeep->lock, INTERVAL_SECONDS);
    }
    bool stopping = upkeep->stopping;
    pthread_mutex_unlock(&upkeep->lock);
    return !stopping;
}

static void *run_rounds(void *argument) {
    ec_housekeeping *upkeep = argument;
    bool failing = false;
    size_t sound_rounds = 0;
    for (bool first_round = true; first_round || await_next_round(upkeep); first_round = false) {
        ec_error error;
        bool ok = !ec_store_is_shared(upkeep->store) || tend_replicas(upkeep, sound_rounds, &error);
        sound_rounds = ok ? sound_rounds + 1 : 0;
        ok = ok && clean_up(upkeep, first_round, &error);
        if (!ok && !failing) {
            ec_log("warn", "housekeeping-failed", error.detail);
        }
        failing = !ok;
    }
    return NULL;
}

ec_housekeeping *ec_housekeeping_start(ec_store *store, ec_chores chores, ec_error *error) {
    ec_housekeeping *upkeep = malloc(sizeof *upkeep);
    if (!upkeep) {
        (void)EC_OUT_OF_MEMORY(error);
        return NULL;
    }
    *upkeep = (ec_housekeeping){store, chores, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER};
    if (pthread_create(&upkeep->thread, NULL, run_rounds, upkeep) != 0) {
        free(upkeep);
        ec_error_set(error, EC_INTERNAL, "no-thread", "Cannot start the housekeeping thread.");
        return NULL;
    }
    return upkeep;
}

void ec_housekeeping_stop(ec_housekeeping *upkeep) {
    if (upkeep) {
        pthread_mutex_lock(&upkeep->lock);
        upkeep->stopping = true;
        pthread_cond_signal(&upkeep->stop_ordered);
        pthread_mutex_unlock(&upkeep->lock);
        pthread_join(upkeep->thread, NULL);
        free(upkeep);
    }
}
