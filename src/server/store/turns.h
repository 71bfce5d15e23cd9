/* Users take turns in each of the two queues.
 *
 * A job gets its turn when it is added, so that a queue has one order, which an index holds. An
 * owner's waiting jobs are two turns apart. The first of them is one turn after the queue's head,
 * and so before the next job of the head's owner. Nobody joins the head's own turn, which therefore
 * ends, and nobody is owed anything for having been away. */
#ifndef EC_STORE_TURNS_H
#define EC_STORE_TURNS_H

#include "store/owners.h"

/* The turn for a job that is about to be added, under the owner's lock. */
int64_t ec_take_turn(ec_session *session, const ec_access *access, const ec_job_record *job);

/* After a cancel. If the job was waiting, its owner's later ones move up. */
void ec_give_back_turn(ec_session *session, const char *id);

#endif
