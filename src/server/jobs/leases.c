/* The thread that renews the leases of this server's running jobs in a shared store. A renewal
 * also stores the job's progress, which is how other servers learn it. */
#include "jobs/threads.h"

#include "base/clock.h"

#include <string.h>

/* A lease is renewed this often while its job's progress changes. */
#define TICK_SECONDS 0.1

/* A lease is renewed after this many seconds even if the progress has not changed. */
#define MAX_RENEWAL_SECONDS 2.0

/* Renews the lease of the worker's job if that is due, and cancels the run if it has lost the
 * job. The id and the claim are copied, because the worker may move on once the lock is
 * released. */
static void renew(ec_worker *worker) {
    ec_pool *pool = worker->pool;
    char id[EC_JOB_ID_SIZE];
    char claim[EC_JOB_ID_SIZE];
    pthread_mutex_lock(&pool->lock);
    ec_job_record job = {
        .id = memcpy(id, worker->job.id, sizeof id),
        .progress = {.phase = worker->task.phase, .fraction = worker->task.fraction},
        .claim = memcpy(claim, worker->job.claim, sizeof claim)};
    double now = ec_seconds();
    bool has_moved = job.progress.phase != worker->renewed.phase ||
                     job.progress.fraction >= worker->renewed.fraction + 0.001;
    bool is_due = worker->busy && worker->holds_lease &&
                  now > worker->renewed_at + (has_moved ? TICK_SECONDS : MAX_RENEWAL_SECONDS);
    if (is_due) {
        worker->renewed = job.progress;
        worker->renewed_at = now;
    }
    pthread_mutex_unlock(&pool->lock);

    /* If the database is unreachable the run continues, and keeps its job unless another server
     * takes it. */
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
