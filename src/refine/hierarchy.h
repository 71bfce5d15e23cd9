/* The tree of a refined partition: how each community falls into parts, and how the communities
 * join. A merge's height is K_a K_b / (2m w_ab), the weight that chance would put between its two
 * sides over the weight that is there. It pays at resolutions below one over that. */
#ifndef EC_REFINE_HIERARCHY_H
#define EC_REFINE_HIERARCHY_H

#include "graph/partition.h"
#include "linkage/links.h"

/* Lists a join for each node that is not the first of its component, with heights that never fall.
 * Those within communities, which are connected, come first and are strictly lower. */
bool ec_build_hierarchy(const ec_network *network, const ec_partition *partition, uint32_t seed,
                        ec_task *task, ec_join *joins, ec_error *error);

#endif
