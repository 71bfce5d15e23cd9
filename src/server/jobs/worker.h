/* A thread that claims jobs and runs them. */
#ifndef EC_JOBS_WORKER_H
#define EC_JOBS_WORKER_H

/* Takes an ec_worker. */
void *ec_worker_main(void *argument);

#endif
