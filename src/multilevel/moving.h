/* Moves nodes between communities, on all cores. */
#ifndef EC_MULTILEVEL_MOVING_H
#define EC_MULTILEVEL_MOVING_H

#include "multilevel/batches.h"

typedef struct {
    unsigned most_passes;
    double least_gain;       /* in modularity, of a pass that is to be followed by another */
    const uint32_t *fence;   /* if set, a node goes only to a neighbour that has its label there */
    unsigned patient_passes; /* the most while gains last, as where groups have few triangles */
} ec_move_rule;

/* Looks at all nodes, and then at the neighbours of those that moved. Labels are below
 * the level's node count. */
bool ec_move_nodes(ec_shared_space *space, const ec_large_level *level, uint32_t *label,
                   ec_move_rule rule, ec_error *error);

/* Passes in which nodes also take moves that lose a little, and less in each. The caller then moves
 * them to an optimum. */
bool ec_anneal(ec_shared_space *space, const ec_large_level *level, uint32_t *label,
               unsigned passes, ec_error *error);

#endif
