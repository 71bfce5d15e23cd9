/* Upkeep of the store: after a crash, and then every second on a thread of its own. */
#ifndef EC_JOBS_HOUSEKEEPING_H
#define EC_JOBS_HOUSEKEEPING_H

#include "store/store.h"

typedef struct ec_housekeeping ec_housekeeping;

/* Requeues or fails the jobs that were running when the last server died. */
bool ec_recover_jobs(ec_store *store, ec_error *error);

/* Expires jobs after `job_ttl` seconds, unless that is 0, and gives freed space back. */
ec_housekeeping *ec_housekeeping_start(ec_store *store, size_t cache_size, double job_ttl,
                                       ec_error *error);

/* Accepts NULL. */
void ec_housekeeping_stop(ec_housekeeping *upkeep);

#endif
