/* Builds the dendrogram around a partition: how each community divides into parts, and how the
 * communities merge with each other. */
#ifndef EC_EXPLAIN_HIERARCHY_H
#define EC_EXPLAIN_HIERARCHY_H

#include "linkage/links.h"
#include "objective/objective.h"

/* Fills `joins` with a complete tree: one join, with its edge weight, for each node that is not the
 * first of its component. The communities must be connected, and the joins within them come first.
 * ec_order_by_height then gives the joins their heights and final order. Returns false if memory
 * runs out, or the task is cancelled or times out. */
bool ec_build_hierarchy(const ec_objective *objective, const ec_partition *partition, uint32_t seed,
                        ec_task *task, ec_join *joins, ec_error *error);

#endif
