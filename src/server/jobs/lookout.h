/* Asks a shared store what other servers have done: which awaited jobs have ended, and whether one
 * waits for an idle worker. The store's own word of it is sooner, but may never come. */
#ifndef EC_JOBS_LOOKOUT_H
#define EC_JOBS_LOOKOUT_H

#include "jobs/state.h"

/* A thread's function, given the pool. It returns when the pool stops. */
void *ec_look_out(void *argument);

#endif
