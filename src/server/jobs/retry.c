#include "jobs/retry.h"

#include "base/clock.h"
#include "common/log.h"

#include <string.h>

#define PAUSE_SECONDS 0.3

enum {
    MAX_REFUSALS = 3
};

static bool is_worth_retrying(const ec_worker *worker, ec_retries *retries, const ec_error *error) {
    double deadline = worker->task.deadline;
    bool is_late = deadline > 0 && ec_seconds() > deadline;
    if (error->kind == EC_DISK_FULL) {
        return !is_late;
    }
    if (error->kind != EC_BUSY) {
        return false;
    }
    /* The deadline is 0 while a job's failure is being stored. There is nothing to fall back on
     * then, so the worker never gives up. */
    bool may_give_up = is_late || (deadline > 0 && strcmp(error->code, EC_DATABASE_TIMEOUT) == 0);
    /* A failure counts only if the database is reachable. */
    ec_error outage;
    if (may_give_up && ec_store_check(worker->pool->store, &outage)) {
        retries->refusals++;
    }
    return retries->refusals < MAX_REFUSALS;
}

bool ec_should_retry(ec_worker *worker, ec_retries *retries, ec_error *error) {
    if (!is_worth_retrying(worker, retries, error)) {
        return false;
    }
    if (retries->failures++ == 0) {
        ec_log("warn", retries->event, error->detail);
    }
    if (error->kind == EC_DISK_FULL) {
        ec_store_evict_bases(worker->pool->store, 0, error);
    }
    ec_sleep(PAUSE_SECONDS);
    if (worker->task.cancelled) {
        return EC_FAIL(error, EC_CANCELLED, "cancelled", "The job was cancelled.");
    }
    return true;
}
