/* Users take turns in each of the two queues.
 *
 * A job gets its turn when it is added, so that a queue has one order, which an index holds. An
 * owner's waiting jobs have consecutive turns, and the first of them the turn of the queue's head.
 * So each round starts one job of every owner who waits, and none is owed for having been away. */
#ifndef EC_STORE_TURNS_H
#define EC_STORE_TURNS_H

#include "store/owners.h"

/* The turn for a job that is about to be added, under the owner's lock. */
int64_t ec_take_turn(ec_session *session, const ec_scope *scope, const ec_job_record *job);

#endif
