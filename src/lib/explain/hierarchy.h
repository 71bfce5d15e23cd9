/* The tree of a partition: how each community falls into parts, and how the communities join. */
#ifndef EC_EXPLAIN_HIERARCHY_H
#define EC_EXPLAIN_HIERARCHY_H

#include "linkage/links.h"
#include "objective/objective.h"

/* Lists a join for each node that is not the first of its component, with its weight. Those within
 * communities, which are connected, come first. heights.h gives them their heights and order. */
bool ec_build_hierarchy(const ec_objective *objective, const ec_partition *partition, uint32_t seed,
                        ec_task *task, ec_join *joins, ec_error *error);

#endif
