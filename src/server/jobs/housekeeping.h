/* Background maintenance: recovers the jobs of servers that crashed, deletes expired jobs, and
 * compacts the store. */
#ifndef EC_JOBS_HOUSEKEEPING_H
#define EC_JOBS_HOUSEKEEPING_H

#include "store/store.h"

typedef struct {
    size_t cache_size;    /* the limit of the eigenbasis cache, in bytes */
    double job_ttl;       /* seconds to keep a finished job; 0 keeps it for ever */
    size_t worker_memory; /* this server's memory for jobs; 0 if it runs none */
} ec_housekeeping_settings;

/* Call this before any worker starts. With SQLite, it recovers the jobs that were running when
 * the server last died. In a shared store, it records this server's memory for jobs. */
bool ec_prepare_store(ec_store *store, ec_housekeeping_settings settings, ec_error *error);

typedef struct ec_housekeeping ec_housekeeping;

/* Starts the thread, which does a round of maintenance every second. Returns NULL on failure. */
ec_housekeeping *ec_housekeeping_start(ec_store *store, ec_housekeeping_settings settings,
                                       ec_error *error);

/* Waits for the current round, stops the thread and frees it. Accepts NULL. */
void ec_housekeeping_stop(ec_housekeeping *housekeeping);

#endif
