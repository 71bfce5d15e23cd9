/* When a worker tries the store again, rather than lose what it has computed. */
#ifndef EC_JOBS_RETRY_H
#define EC_JOBS_RETRY_H

#include "jobs/state.h"

typedef struct {
    const char *event; /* under which the first failure is logged */
    unsigned failures;
    unsigned refusals; /* failures while the database was there */
} ec_retries;

/* Waits a little and returns true if what failed with *error should be tried again.
 * - A database that is away is waited for without end.
 * - Room on the disk, or a lock, is waited for until the job's deadline.
 * - A statement that the database cuts short would be again, and gets only a few tries.
 * If the job is cancelled meanwhile, that becomes the error. */
bool ec_should_retry(ec_worker *worker, ec_retries *retries, ec_error *error);

#endif
