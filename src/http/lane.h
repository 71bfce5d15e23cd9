/* Threads that run the steps which may block, while their connections are suspended. */
#ifndef EC_HTTP_LANE_H
#define EC_HTTP_LANE_H

#include "http/request.h"

ec_lane *ec_lane_start(size_t threads, ec_error *error);

/* Suspends the connection and queues its next step. False if the lane has closed. */
bool ec_lane_enter(ec_lane *lane, ec_request *request);

/* Finishes the steps that have begun and refuses the rest. Both accept NULL. */
void ec_lane_close(ec_lane *lane);
void ec_lane_free(ec_lane *lane);

#endif
