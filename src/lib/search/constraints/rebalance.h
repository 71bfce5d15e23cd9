/* The repair for communities that need not be connected. Any node can then go anywhere, so sizes
 * and the count are a matter of arithmetic, and there is an answer whenever that allows one. */
#ifndef EC_SEARCH_CONSTRAINTS_REBALANCE_H
#define EC_SEARCH_CONSTRAINTS_REBALANCE_H

#include "search/constraints/constraints.h"

/* How many communities to have: the given count, or the nearest to `found` that the sizes allow. */
uint32_t ec_count_to_deal(const ec_constraints *wanted, uint32_t found);

/* The partition has at most `count` communities. Moves the nodes that lose least by it, out of
 * those that are too large, and then into those that are too small or empty. */
bool ec_deal_nodes(ec_search *search, const ec_level *level, uint32_t count,
                   ec_partition *partition, ec_error *error);

#endif
