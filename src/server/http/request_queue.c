/* Design: the socket thread suspends a connection and appends its request to a list. One of the
 * queue's threads runs the request's next step and resumes the connection, which hands the
 * request back. The order is first in, first out, except that a user who has just been served
 * yields to others, and that one thread may be kept from a user who holds all the rest.
 *
 * Locking: `lock` guards the list, `closed` and each thread's `last_user` and `busy_since`. A
 * connection is suspended under the lock, so that no thread can resume it before it is suspended.
 */
#include "http/request_queue.h"

#include "base/clock.h"
#include "http/connections.h"
#include "http/work.h"

#include <stdlib.h>

typedef struct {
    ec_request_queue *queue;
    pthread_t thread;
    uintptr_t last_user; /* the ec_user served now or last; may be freed, so it is only compared */
    double busy_since;   /* when its step began, or INFINITY while it has none */
} queue_thread;

struct ec_request_queue {
    pthread_mutex_t lock;
    pthread_cond_t entered; /* signalled when a request is added or may run, or the queue closes */
    ec_request *first;
    ec_request *last;
    bool closed;
    size_t threads_per_user;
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

/* Whether the user holds fewer threads than one user may. The operator counts as a user. */
static bool may_take_thread(const ec_request_queue *queue, const ec_user *user) {
    size_t held = 0;
    for (size_t i = 0; i < queue->thread_count; i++) {
        const queue_thread *thread = &queue->threads[i];
        if (isfinite(thread->busy_since) && thread->last_user == (uintptr_t)user) {
            held++;
        }
    }
    return held < queue->threads_per_user;
}

/* Among the requests that may run, returns the first of a user who has not just been served, or
 * else the first of all, or else NULL. Once the queue has closed, every request may run. */
static ec_request *choose_next(const ec_request_queue *queue) {
    if (queue->closed) {
        return queue->first;
    }
    ec_request *first = NULL;
    for (ec_request *request = queue->first; request; request = request->next_queued) {
        if (!may_take_thread(queue, request->share.user)) {
            continue;
        }
        if (!has_had_turn(queue, request->share.user)) {
            return request;
        }
        if (!first) {
            first = request;
        }
    }
    return first;
}

static void remove_request(ec_request_queue *queue, const ec_request *request) {
    ec_request *previous = NULL;
    for (ec_request *other = queue->first; other != request; other = other->next_queued) {
        previous = other;
    }
    if (previous) {
        previous->next_queued = request->next_queued;
    } else {
        queue->first = request->next_queued;
    }
    if (queue->last == request) {
        queue->last = previous;
    }
}

/* A thread's function. It returns once the queue is closed and empty. */
static void *serve(void *argument) {
    queue_thread *self = argument;
    ec_request_queue *queue = self->queue;
    pthread_mutex_lock(&queue->lock);
    while (queue->first || !queue->closed) {
        ec_request *request = choose_next(queue);
        if (!request) {
            pthread_cond_wait(&queue->entered, &queue->lock);
            continue;
        }
        remove_request(queue, request);
        self->last_user = (uintptr_t)request->share.user;
        self->busy_since = ec_seconds();
        bool is_refused = queue->closed;
        /* The step that has just ended here may have kept another request from running. */
        if (queue->first) {
            pthread_cond_signal(&queue->entered);
        }
        pthread_mutex_unlock(&queue->lock);
        if (is_refused) {
            ec_run_step(request, refuse);
        } else {
            ec_run_queued_step(request);
        }
        if (!request->next_step) {
            ec_compress_answer(request);
        }
        ec_connection_resume(request);
        pthread_mutex_lock(&queue->lock);
        self->busy_since = INFINITY;
    }
    pthread_mutex_unlock(&queue->lock);
    return NULL;
}

ec_request_queue *ec_request_queue_start(size_t threads, bool has_users, ec_error *error) {
    ec_request_queue *queue = calloc(1, sizeof *queue + threads * sizeof(queue_thread));
    if (!queue) {
        (void)EC_OUT_OF_MEMORY(error);
        return NULL;
    }
    pthread_mutex_init(&queue->lock, NULL);
    pthread_cond_init(&queue->entered, NULL);
    queue->threads_per_user = has_users ? threads - 1 : threads;
    for (; queue->thread_count < threads; queue->thread_count++) {
        queue_thread *next = &queue->threads[queue->thread_count];
        next->queue = queue;
        next->busy_since = INFINITY;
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

bool ec_request_queue_is_stalled(ec_request_queue *queue, double seconds) {
    double long_ago = ec_seconds() - seconds;
    bool is_stalled = true;
    pthread_mutex_lock(&queue->lock);
    for (size_t i = 0; i < queue->thread_count; i++) {
        is_stalled &= queue->threads[i].busy_since < long_ago;
    }
    pthread_mutex_unlock(&queue->lock);
    return is_stalled;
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
    pthread_mutex_lock(&queue->lock);
    queue->thread_count = 0;
    pthread_mutex_unlock(&queue->lock);
}

void ec_request_queue_free(ec_request_queue *queue) {
    ec_request_queue_close(queue);
    free(queue);
}
