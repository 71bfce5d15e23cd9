/* Exhaustive search over all partitions of a tiny graph. Unlike the heuristic search, it can prove
 * that no partition is feasible. */
#ifndef EC_SEARCH_CONSTRAINTS_EXHAUSTIVE_H
#define EC_SEARCH_CONSTRAINTS_EXHAUSTIVE_H

#include "search/constraints/constraints.h"

enum {
    EC_MAX_EXHAUSTIVE_NODES = 10 /* 10 nodes have 115,975 partitions */
};

/* Replaces *best by the best feasible partition, if that is better or *best has a count of 0. The
 * network has at most EC_MAX_EXHAUSTIVE_NODES nodes. Returns false if memory runs out, or if the
 * task is cancelled or times out. */
bool ec_try_all_partitions(ec_search *search, const ec_constraints *constraints, ec_partition *best,
                           ec_error *error);

#endif
