/* The cores that all jobs share, and the helper threads that join their parallel loops. */
#ifndef EC_BASE_CREW_H
#define EC_BASE_CREW_H

#include "base/error.h"

enum {
    EC_MAX_THREADS = 256
};

typedef struct ec_crew ec_crew;

/* One item of a loop. No two items run at once with the same `slot`, which is below the crew's
 * thread count, and each slot sees its items in rising order. */
typedef bool ec_loop_body(void *context, size_t item, size_t slot, ec_error *error);

ec_crew *ec_crew_start(size_t threads, ec_error *error);
void ec_crew_stop(ec_crew *crew);

/* The rest accept NULL, which stands for the calling thread alone. */
size_t ec_crew_threads(const ec_crew *crew);

/* A thread holds a core while it computes. */
void ec_crew_take_core(ec_crew *crew);
void ec_crew_return_core(ec_crew *crew);

/* Lets a waiting job have the caller's core for a while, if it is that job's turn. */
void ec_crew_share_core(ec_crew *crew);

/* Runs every item, on the caller's core and any idle ones. Stops at the first failure. */
bool ec_crew_run(ec_crew *crew, size_t count, ec_loop_body *body, void *context, ec_error *error);

/* Lowers the calling thread's priority, so that requests are answered ahead of computation. */
void ec_run_in_background(void);

#endif
