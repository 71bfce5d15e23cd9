/* The thread that polls a shared store for what other servers have done: whether a job that a
 * long poll awaits has ended, and whether a job is queued while a worker is idle. The store's
 * notifications bring the same news sooner, but may be lost or unavailable. */
#include "jobs/threads.h"

#include "base/clock.h"

#include <math.h>

#define TICK_SECONDS 0.05

/* The minimum interval while notifications work. Polling then only makes up for lost ones. */
#define NOTIFIED_PAUSE_SECONDS 0.25

/* The interval is this multiple of the time that a poll took, so that polling for very many long
 * polls takes only a tenth of the time. MAX_PAUSE_SECONDS caps the interval. */
#define PAUSE_PER_SECOND_POLLED 10.0
#define MAX_PAUSE_SECONDS 1.0

static void notice_end(void *pool, const char *id) {
    ec_pool_notice_end(pool, id);
}

static void wake_workers(void *pool, const ec_job_record *job) {
    (void)job;
    ec_pool_wake(pool);
}

/* Polls the store once. Failures are ignored, because the next poll asks again. */
static void poll_once(ec_pool *pool) {
    pthread_mutex_lock(&pool->lock);
    ec_job_listener listener = pool->listener;
    bool has_idle_workers = pool->idle_workers > 0;
    pthread_mutex_unlock(&pool->lock);

    ec_error error;
    ec_buffer awaited = {0};
    if (listener.list_awaited) {
        listener.list_awaited(listener.context, &awaited);
    }
    bool has_ids = awaited.size > 0;
    ec_buffer_append(&awaited, "", 1);
    if (has_ids && ec_buffer_ok(&awaited, &error)) {
        ec_store_find_ended(pool->store, awaited.data, notice_end, pool, &error);
    }
    ec_buffer_free(&awaited);
    if (has_idle_workers) {
        ec_store_peek_jobs(pool->store, pool->memory->total, wake_workers, pool, &error);
    }
}

void *ec_poll_store(void *argument) {
    ec_pool *pool = argument;
    for (double next_poll = 0; !pool->stopping; ec_sleep(TICK_SECONDS)) {
        double began = ec_seconds();
        if (began < next_poll) {
            continue;
        }
        poll_once(pool);
        double pause = fmin(PAUSE_PER_SECOND_POLLED * (ec_seconds() - began), MAX_PAUSE_SECONDS);
        if (ec_store_is_notified(pool->store)) {
            pause = fmax(pause, NOTIFIED_PAUSE_SECONDS);
        }
        next_poll = began + pause;
    }
    return NULL;
}
