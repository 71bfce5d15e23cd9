/* Makes a node of each group of nodes, on all cores. */
#ifndef EC_MULTILEVEL_CONTRACTION_H
#define EC_MULTILEVEL_CONTRACTION_H

#include "multilevel/batches.h"

/* The groups are numbered from 0. The new level lies in the arena. */
bool ec_contract_level(ec_shared_space *space, const ec_level *fine, const uint32_t *group,
                       uint32_t count, ec_arena *arena, ec_level *coarse, ec_error *error);

/* A network with the level's modularity. Its graph_node gives the level's nodes, and its
 * weight_unit is in the level's weights. The caller frees it, whatever the outcome. */
bool ec_network_of_level(const ec_level *level, ec_task *task, ec_network *network,
                         ec_error *error);

#endif
