/* Locking: `lock` guards the queue and `closed`. A connection is suspended under it, so that no
 * thread can resume it first. */
#include "http/lane.h"

#include <stdlib.h>

struct ec_lane {
    pthread_mutex_t lock;
    pthread_cond_t entered;
    ec_request *first;
    ec_request *last;
    bool closed;
    size_t thread_count;
    pthread_t threads[];
};

static bool refuse(ec_request *request, ec_error *error) {
    (void)request;
    return EC_STOPPING(error);
}

static void *serve(void *argument) {
    ec_lane *lane = argument;
    pthread_mutex_lock(&lane->lock);
    while (lane->first || !lane->closed) {
        ec_request *request = lane->first;
        if (!request) {
            pthread_cond_wait(&lane->entered, &lane->lock);
            continue;
        }
        lane->first = request->next_in_line;
        ec_step *step = lane->closed ? refuse : request->next_step;
        pthread_mutex_unlock(&lane->lock);
        ec_run_step(request, step);
        if (!request->next_step) {
            ec_compress_answer(request);
        }
        MHD_resume_connection(request->connection);
        pthread_mutex_lock(&lane->lock);
    }
    pthread_mutex_unlock(&lane->lock);
    return NULL;
}

ec_lane *ec_lane_start(size_t threads, ec_error *error) {
    ec_lane *lane = calloc(1, sizeof *lane + threads * sizeof(pthread_t));
    if (!lane) {
        (void)EC_OUT_OF_MEMORY(error);
        return NULL;
    }
    pthread_mutex_init(&lane->lock, NULL);
    pthread_cond_init(&lane->entered, NULL);
    for (; lane->thread_count < threads; lane->thread_count++) {
        if (pthread_create(&lane->threads[lane->thread_count], NULL, serve, lane) != 0) {
            ec_lane_free(lane);
            ec_error_set(error, EC_INTERNAL, "no-thread", "Cannot start the request threads.");
            return NULL;
        }
    }
    return lane;
}

bool ec_lane_enter(ec_lane *lane, ec_request *request) {
    pthread_mutex_lock(&lane->lock);
    bool open = !lane->closed;
    if (open) {
        MHD_suspend_connection(request->connection);
        request->next_in_line = NULL;
        *(lane->first ? &lane->last->next_in_line : &lane->first) = request;
        lane->last = request;
        pthread_cond_signal(&lane->entered);
    }
    pthread_mutex_unlock(&lane->lock);
    return open;
}

void ec_lane_close(ec_lane *lane) {
    if (!lane) {
        return;
    }
    pthread_mutex_lock(&lane->lock);
    lane->closed = true;
    pthread_cond_broadcast(&lane->entered);
    pthread_mutex_unlock(&lane->lock);
    while (lane->thread_count > 0) {
        pthread_join(lane->threads[--lane->thread_count], NULL);
    }
}

void ec_lane_free(ec_lane *lane) {
    ec_lane_close(lane);
    free(lane);
}
