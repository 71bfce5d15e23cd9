/* Locking: `lock` guards the queue and `closed`. A connection is suspended under it, so that no
 * thread can resume it first. */
#include "http/request_queue.h"

#include "http/connections.h"

#include <stdlib.h>

struct ec_request_queue {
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
    ec_request_queue *queue = argument;
    pthread_mutex_lock(&queue->lock);
    while (queue->first || !queue->closed) {
        ec_request *request = queue->first;
        if (!request) {
            pthread_cond_wait(&queue->entered, &queue->lock);
            continue;
        }
        queue->first = request->next_queued;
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
    ec_request_queue *queue = calloc(1, sizeof *queue + threads * sizeof(pthread_t));
    if (!queue) {
        (void)EC_OUT_OF_MEMORY(error);
        return NULL;
    }
    pthread_mutex_init(&queue->lock, NULL);
    pthread_cond_init(&queue->entered, NULL);
    for (; queue->thread_count < threads; queue->thread_count++) {
        if (pthread_create(&queue->threads[queue->thread_count], NULL, serve, queue) != 0) {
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
        *(queue->first ? &queue->last->next_queued : &queue->first) = request;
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
    while (queue->thread_count > 0) {
        pthread_join(queue->threads[--queue->thread_count], NULL);
    }
}

void ec_request_queue_free(ec_request_queue *queue) {
    ec_request_queue_close(queue);
    free(queue);
}
