/* Groups whole components with other pieces, until there are only as many communities as wanted. */
#ifndef EC_SEARCH_CONSTRAINTS_COMPONENT_GROUPING_H
#define EC_SEARCH_CONSTRAINTS_COMPONENT_GROUPING_H

#include "search/constraints/constraints.h"

/* The partition's communities are the pieces. Those that are not whole, or have an anchor, stay
 * apart; if they are too many, it does nothing. Marks the nodes of all but one piece of each group
 * as `idle`. */
bool ec_pack_components(ec_search *search, const ec_constraints *wanted,
                        const ec_connected_part *pieces, ec_partition *partition, bool *idle,
                        ec_error *error);

#endif
