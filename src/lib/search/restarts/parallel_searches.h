/* Searches of one network that run side by side, a thread each. */
#ifndef EC_SEARCH_RESTARTS_PARALLEL_SEARCHES_H
#define EC_SEARCH_RESTARTS_PARALLEL_SEARCHES_H

#include "search/search.h"

typedef struct {
    const ec_objective *objective; /* of a network that has an edge */
    ec_task *task;
    ec_random random;
    ec_limits limits;    /* that each run starts with */
    ec_search *searches; /* for each thread, readied when first needed */
    ec_arena arena;
} ec_parallel_searches;

/* Each run has a random stream of its own, so its outcome does not depend on the thread. */
typedef bool ec_search_body(void *context, size_t item, ec_search *search, ec_error *error);
bool ec_run_parallel_searches(ec_parallel_searches *parallel, size_t count, ec_search_body *body,
                              void *context, ec_error *error);
void ec_parallel_searches_free(ec_parallel_searches *parallel);

/* The memory of one of its searches, at the most. */
static inline double ec_search_bytes(double nodes, double edges) {
    return 48 * edges + 110 * nodes;
}

#endif
