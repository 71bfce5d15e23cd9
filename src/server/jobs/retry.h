/* Decides when a worker retries an operation of the store, rather than lose what it has
 * computed. */
#ifndef EC_JOBS_RETRY_H
#define EC_JOBS_RETRY_H

#include "jobs/state.h"

/* The history of one operation's attempts. The counts start at 0. */
typedef struct {
    const char *event; /* the name under which the first failure is logged */
    unsigned failures;
    unsigned refusals; /* failures that count towards giving up */
} ec_retries;

/* Returns true, after a short pause, if the operation that failed with *error should be tried
 * again.
 * - An unreachable database is waited for without limit.
 * - Disk space or a lock is waited for until the job's deadline. A full disk also empties the
 *   eigenbasis cache.
 * - A statement that hit one of the database's time limits would probably hit it again, so it
 *   gets only a few tries.
 * If the job is cancelled meanwhile, returns false and sets *error to EC_CANCELLED. */
bool ec_should_retry(ec_worker *worker, ec_retries *retries, ec_error *error);

#endif
