/* Independent searches of one network that run side by side, each on one thread. (A single search
 * that uses all threads is described in leiden/pass.h.)
 *
 * Each thread has its own ec_search, which is reused from run to run. Before a run, its null model,
 * limits and work count are reset, and it gets a random stream that depends only on the run's
 * number and on a seed drawn for the whole call. So no result depends on which thread took which
 * run. */
#ifndef EC_SEARCH_RESTARTS_PARALLEL_SEARCHES_H
#define EC_SEARCH_RESTARTS_PARALLEL_SEARCHES_H

#include "search/search.h"

/* The caller sets the first four members and zeroes the rest. */
typedef struct {
    const ec_objective *objective; /* of a network that has an edge */
    ec_task *task;
    ec_random random;    /* the source of each call's seed */
    ec_limits limits;    /* that each run starts with */
    ec_search *searches; /* one for each thread, initialized when first needed */
    ec_arena arena;
} ec_parallel_searches;

/* One run, with number `item`. Returns false, with *error set, to fail the whole call. */
typedef bool ec_search_body(void *context, size_t item, ec_search *search, ec_error *error);

/* Calls `body` for each item below `count`, with as many at once as threads and memory allow.
 * Returns false if a run fails, memory runs out, or the task is cancelled or times out. */
bool ec_run_parallel_searches(ec_parallel_searches *parallel, size_t count, ec_search_body *body,
                              void *context, ec_error *error);

/* Frees the searches of all threads. */
void ec_parallel_searches_free(ec_parallel_searches *parallel);

/* Returns an upper estimate of the memory of one such search. */
static inline double ec_search_bytes(double nodes, double edges) {
    return 48 * edges + 110 * nodes;
}

#endif
