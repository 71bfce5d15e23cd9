/* Threads that run the steps which may block, while their connections are suspended. */
#ifndef EC_HTTP_REQUEST_QUEUE_H
#define EC_HTTP_REQUEST_QUEUE_H

#include "http/request.h"

ec_request_queue *ec_request_queue_start(size_t threads, ec_error *error);

/* Suspends the connection and queues its next step. False if the queue has closed. */
bool ec_request_queue_add(ec_request_queue *queue, ec_request *request);

/* Finishes the steps that have begun and refuses the rest. Both accept NULL. */
void ec_request_queue_close(ec_request_queue *queue);
void ec_request_queue_free(ec_request_queue *queue);

#endif
