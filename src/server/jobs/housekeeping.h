/* What no request asks for: recovers the jobs of servers that died, expires old jobs, and tidies
 * the store. */
#ifndef EC_JOBS_HOUSEKEEPING_H
#define EC_JOBS_HOUSEKEEPING_H

#include "store/store.h"

typedef struct {
    size_t cache_size;
    double job_ttl;       /* 0 keeps jobs for ever */
    size_t worker_memory; /* 0 if this server runs no jobs */
} ec_chores;

/* Before any worker starts. */
bool ec_prepare_store(ec_store *store, ec_chores chores, ec_error *error);

typedef struct ec_housekeeping ec_housekeeping;

ec_housekeeping *ec_housekeeping_start(ec_store *store, ec_chores chores, ec_error *error);
void ec_housekeeping_stop(ec_housekeeping *upkeep);

#endif
