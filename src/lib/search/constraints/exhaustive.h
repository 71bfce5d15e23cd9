/* Goes through every partition of a tiny graph. Only so can a job say that there is no answer. */
#ifndef EC_SEARCH_CONSTRAINTS_EXHAUSTIVE_H
#define EC_SEARCH_CONSTRAINTS_EXHAUSTIVE_H

#include "search/constraints/constraints.h"

enum {
    EC_MAX_EXHAUSTIVE_NODES = 10 /* nodes, which have 115,975 partitions */
};

/* Replaces *best by the best answer, if that is better or *best has no communities. */
bool ec_try_all_partitions(ec_search *search, const ec_constraints *wanted, ec_partition *best,
                           ec_error *error);

#endif
