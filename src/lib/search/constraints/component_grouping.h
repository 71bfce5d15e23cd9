/* A repair step for a graph with more components than the required number of communities: packs
 * whole components together with other communities. This is multiway number partitioning, solved by
 * the greedy "largest first" rule and then a random local search. */
#ifndef EC_SEARCH_CONSTRAINTS_COMPONENT_GROUPING_H
#define EC_SEARCH_CONSTRAINTS_COMPONENT_GROUPING_H

#include "search/constraints/constraints.h"

/* Groups the communities of `partition`, which `parts` describes, into constraints->count
 * communities, in place. The partition must have more than that many. A part that is not a whole
 * component, or that holds a fixed group, gets a community of its own; if there are too many such
 * parts, nothing is changed. In each new community, is_attached is set for the nodes of all parts
 * but one, and cleared for that one. Returns false if memory runs out, or if the task is cancelled
 * or times out. */
bool ec_group_components(ec_search *search, const ec_constraints *constraints,
                         const ec_connected_part *parts, ec_partition *partition, bool *is_attached,
                         ec_error *error);

#endif
