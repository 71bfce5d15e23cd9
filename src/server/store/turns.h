/* Round-robin scheduling among users, within each of the two job queues.
 *
 * A job gets a number, its turn, when it is added, and a queue is sorted by turn. So the order
 * is fixed, and an index can hold it. One owner's waiting jobs are two turns apart. An owner
 * with no waiting job gets the turn just after that of the queue's head. For example, if A has
 * jobs at turns 0, 2 and 4, the jobs that B adds get 1, 3 and 5.
 *
 * No newcomer gets the head's own turn, so that turn always comes to an end. An owner earns no
 * credit by being idle. */
#ifndef EC_STORE_TURNS_H
#define EC_STORE_TURNS_H

#include "store/owners.h"

/* Returns the turn for a job that is about to be added, or 0 on a server without users. The
 * owner's jobs that are due later move back to make room. Call ec_lock_owner first. */
int64_t ec_take_turn(ec_session *session, const ec_access *access, const ec_job_record *job);

/* Closes the gap that a cancelled job leaves: if it was still waiting, its owner's later jobs
 * each move forward one place. */
void ec_give_back_turn(ec_session *session, const char *id);

#endif
