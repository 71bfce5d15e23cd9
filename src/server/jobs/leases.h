/* In a shared store: renews the leases of the running jobs, with their progress, and stops a run
 * that has lost its job. */
#ifndef EC_JOBS_LEASES_H
#define EC_JOBS_LEASES_H

#include "jobs/state.h"

/* A thread's function, for an ec_pool. It ends when the pool stops. */
void *ec_renew_leases(void *argument);

#endif
