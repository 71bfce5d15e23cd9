#include "jobs/lookout.h"

#include "base/clock.h"

#include <math.h>

#define TICK_SECONDS 0.05
/* Where the store does send word, this only covers for what was lost. */
#define NOTIFIED_PAUSE_SECONDS 0.25
/* With very many long polls, asking still takes at most a tenth of the time. */
#define PAUSE_PER_SECOND_ASKED 10.0
#define LONGEST_PAUSE_SECONDS 1.0

static void notice_end(void *pool, const char *id) {
    ec_pool_notice_end(pool, id);
}

static void wake_workers(void *pool, const ec_job_record *job) {
    (void)job;
    ec_pool_wake(pool);
}

/* A failure is for the next look to mend. */
static void look(ec_pool *pool) {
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

void *ec_look_out(void *argument) {
    ec_pool *pool = argument;
    for (double next_look = 0; !pool->stopping; ec_sleep(TICK_SECONDS)) {
        double began = ec_seconds();
        if (began < next_look) {
            continue;
        }
        look(pool);
        double pause = fmin(PAUSE_PER_SECOND_ASKED * (ec_seconds() - began), LONGEST_PAUSE_SECONDS);
        if (ec_store_is_notified(pool->store)) {
            pause = fmax(pause, NOTIFIED_PAUSE_SECONDS);
        }
        next_look = began + pause;
    }
    return NULL;
}
