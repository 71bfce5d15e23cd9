/* Design: the socket thread suspends a connection and appends its request to a list. One of the
 * queue's threads runs the request's next step and resumes the connection, which hands the
 * request back. The order is first in, first out, except that a user who has just been served
 * yields to others.
 *
 * Locking: `lock` guards the list, `closed` and each thread's `last_user`. A connection is
 * suspended under the lock, so that no thread can resume it before it is suspended. */
#include "http/request_queue.h"

#include "http/connections.h"

#include <stdlib.h>

typedef struct {
    ec_request_queue *queue;
    pthread_t thread;
    uintptr_t last_user; /* the ec_user served now or last; may be freed, so it is only compared */
} queue_thread;

struct ec_request_queue {
    pthread_mutex_t lock;
    pthread_cond_t entered; /* signalled when a request is added or the queue closes */
    ec_request *first;
    ec_request *last;
    bool closed;
    size_t thread_count;
    queue_thread threads[];
};

/* The step that replaces a request's own once the queue has closed. */
static bool refuse(ec_request *request, ec_error *error) {
    (void)request;
    return EC_STOPPING(error);
}

/* Whether some thread is serving this user, or served this user last. Never true of the
 * operator, whose `user` is NULL. */
static bool has_had_turn(const ec_request_queue *queue, const ec_user *user) {
    for (size_t i = 0; user && i < queue->thread_count; i++) {
        if (queue->threads[i].last_user == (uintptr_t)user) {
            return true;
        }
    }
    return false;
}

/* Removes and returns the first request of a user who has not just been served, or else the
 * first of all. The list must not be empty. */
static ec_request *take_next(ec_request_queue *queue) {
    ec_request *previous = NULL;
    ec_request *request = queue->first;
    while (request && has_had_turn(queue, request->share.user)) {
        previous = request;
        request = request->next_queued;
    }
    if (!request) {
        previous = NULL;
        request = queue->first;
    }
    if (previous) {
        previous->next_queued = request->next_queued;
    } else {
        queue->first = request->next_queued;
    }
    if (queue->last == request) {
        queue->last = previous;
    }
    return request;
}

/* A thread's function. It returns once the queue is closed and empty. */
static void *serve(void *argument) {
    queue_thread *self = argument;
    ec_request_queue *queue = self->queue;
    pthread_mutex_lock(&queue->lock);
    while (queue->first || !queue->closed) {
        if (!queue->first) {
            pthread_cond_wait(&queue->entered, &queue->lock);
            continue;
        }
        ec_request *request = take_next(queue);
        self->last_user = (uintptr_t)request->share.user;
        ec_step *step = queue->closed ? refuse : request->next_step;
        pthread_mutex_unlock(&queue->lock);
        ec_run_step(request, step);
        if (!request->next_step) {
            ec_compress_answer(request);
        }
        ec_connection_resume(request);
        pthread_mutex_lock(&queue->lock);
    }
    pthread_mutex_unlock(&queue->lock);
    return NULL;
}

ec_request_queue *ec_request_queue_start(size_t threads, ec_error *error) {
    ec_request_queue *queue = calloc(1, sizeof *queue + threads * sizeof(queue_thread));
    if (!queue) {
        (void)EC_OUT_OF_MEMORY(error);
        return NULL;
    }
    pthread_mutex_init(&queue->lock, NULL);
    pthread_cond_init(&queue->entered, NULL);
    for (; queue->thread_count < threads; queue->thread_count++) {
        queue_thread *next = &queue->threads[queue->thread_count];
        next->queue = queue;
        if (pthread_create(&next->thread, NULL, serve, next) != 0) {
            ec_request_queue_free(queue);
            ec_error_set(error, EC_INTERNAL, "no-thread", "Cannot start the request threads.");
            return NULL;
        }
    }
    return queue;
}

bool ec_request_queue_add(ec_request_queue *queue, ec_request *request) {
    pthread_mutex_lock(&queue->lock);
    bool open = !queue->closed;
    if (open) {
        MHD_suspend_connection(request->handle);
        request->next_queued = NULL;
        if (queue->first) {
            queue->last->next_queued = request;
        } else {
            queue->first = request;
        }
        queue->last = request;
        pthread_cond_signal(&queue->entered);
    }
    pthread_mutex_unlock(&queue->lock);
    return open;
}

void ec_request_queue_close(ec_request_queue *queue) {
    if (!queue) {
        return;
    }
    pthread_mutex_lock(&queue->lock);
    queue->closed = true;
    pthread_cond_broadcast(&queue->entered);
    pthread_mutex_unlock(&queue->lock);
    for (size_t i = 0; i < queue->thread_count; i++) {
        pthread_join(queue->threads[i].thread, NULL);
    }
    queue->thread_count = 0;
}

void ec_request_queue_free(ec_request_queue *queue) {
    ec_request_queue_close(queue);
    free(queue);
}
