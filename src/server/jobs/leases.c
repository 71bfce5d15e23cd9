#include "jobs/leases.h"

#include "base/clock.h"

#include <string.h>

#define TICK_SECONDS 0.1
#define LONGEST_SILENCE 2.0

static void renew(ec_worker *worker) {
    ec_pool *pool = worker->pool;
    char id[EC_JOB_ID_SIZE];
    char claim[EC_JOB_ID_SIZE];
    pthread_mutex_lock(&pool->lock);
    ec_job_record job = {memcpy(id, worker->job.id, sizeof id),
                         .progress = {worker->task.phase, worker->task.fraction},
                         .claim = memcpy(claim, worker->job.claim, sizeof claim)};
    double now = ec_seconds();
    bool has_moved = job.progress.phase != worker->renewed.phase ||
                     job.progress.fraction >= worker->renewed.fraction + 0.001;
    bool is_due = worker->busy && worker->holds_lease &&
                  now > worker->renewed_at + (has_moved ? TICK_SECONDS : LONGEST_SILENCE);
    if (is_due) {
        worker->renewed = job.progress;
        worker->renewed_at = now;
    }
    pthread_mutex_unlock(&pool->lock);

    /* While the database is away the run goes on, and keeps its job unless another takes it. */
    ec_error error;
    bool kept = true;
    if (is_due && ec_store_renew_job(pool->store, &job, &kept, &error) && !kept) {
        pthread_mutex_lock(&pool->lock);
        if (strcmp(worker->job.claim, claim) == 0) {
            worker->task.cancelled = true;
        }
        pthread_mutex_unlock(&pool->lock);
    }
}

void *ec_renew_leases(void *argument) {
    ec_pool *pool = argument;
    for (; !pool->stopping; ec_sleep(TICK_SECONDS)) {
        for (size_t i = 0; i < pool->worker_count; i++) {
            renew(&pool->workers[i]);
        }
    }
    return NULL;
}
