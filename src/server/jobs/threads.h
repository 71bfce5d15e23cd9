/* The functions of the threads that the pool starts. Each returns NULL when the pool stops. */
#ifndef EC_JOBS_THREADS_H
#define EC_JOBS_THREADS_H

#include "jobs/state.h"

/* Claims jobs and runs them (worker.c). The argument is the thread's ec_worker. */
void *ec_worker_main(void *argument);

/* Renews the leases of the running jobs, stores their progress, and cancels a run that has lost its
 * job (leases.c). The argument is the ec_pool. For a shared store only. */
void *ec_renew_leases(void *argument);

/* Polls the store for jobs that other servers have queued or ended (store_poller.c). The argument
 * is the ec_pool. For a shared store only. */
void *ec_poll_store(void *argument);

#endif
