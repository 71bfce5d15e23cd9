/* A queue with its own threads, which run the steps of requests that would block the socket
 * thread. */
#ifndef EC_HTTP_REQUEST_QUEUE_H
#define EC_HTTP_REQUEST_QUEUE_H

#include "http/request.h"

/* Creates a queue with this many threads, at least two. If the server has users, one user may hold
 * all but one of them. Returns NULL on failure. */
ec_request_queue *ec_request_queue_start(size_t threads, bool has_users, ec_error *error);

/* Suspends the request's connection, and queues its next step. The connection is resumed once
 * the step has run. Returns false, and does neither, if the queue is closed. */
bool ec_request_queue_add(ec_request_queue *queue, ec_request *request);

/* Whether every thread has been in its present step for longer than `seconds`. */
bool ec_request_queue_is_stalled(ec_request_queue *queue, double seconds);

/* Lets the running steps finish, answers the waiting requests with a 503, and joins the threads.
 * Accepts NULL. */
void ec_request_queue_close(ec_request_queue *queue);

/* Closes the queue if it is open, and frees it. Accepts NULL. */
void ec_request_queue_free(ec_request_queue *queue);

#endif
