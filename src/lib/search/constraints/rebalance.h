/* The repair step for signed graphs, whose communities need not be connected: greedy rebalancing of
 * sizes. Any node can then go to any community, so a feasible partition exists whenever the sizes
 * and the count add up. */
#ifndef EC_SEARCH_CONSTRAINTS_REBALANCE_H
#define EC_SEARCH_CONSTRAINTS_REBALANCE_H

#include "search/constraints/constraints.h"

/* Returns the number of communities to aim for: the required count if there is one, and otherwise
 * the number nearest to `found` that the size limits and fixed groups allow. */
uint32_t ec_rebalanced_count(const ec_constraints *constraints, uint32_t found);

/* Rebalances a partition of at most `count` communities, in place, and renumbers it. It moves the
 * nodes that lose least by it, first out of communities that are too large, and then into those
 * that are too small or empty, by search->limits. Fixed groups do not move. The result may still be
 * infeasible, so the caller checks it. Returns false if memory runs out, or if the task is
 * cancelled or times out. */
bool ec_rebalance(ec_search *search, const ec_level *level, uint32_t count, ec_partition *partition,
                  ec_error *error);

#endif
