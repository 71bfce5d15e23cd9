/* Finds the parts of each community: the communities of its own subgraph, as if that were all there
 * is. This is free of modularity's resolution limit, which comes from the size of the whole. */
#ifndef EC_REFINE_SUBDIVIDE_H
#define EC_REFINE_SUBDIVIDE_H

#include "refine/level.h"

typedef struct {
    unsigned iterations;
    /* Chance links only distinct nodes. That splits more readily, and sees slight contrasts in a
     * small, dense community. */
    bool distinct_pairs;
} ec_subdivision;

/* Drops the level's arcs between communities, and rescales its weights and strengths. Then numbers
 * the parts, which are connected, in order of their first node, and returns how many there are. */
uint32_t ec_subdivide(ec_workspace *space, ec_level *level, const uint32_t *label,
                      ec_subdivision how, uint32_t *part);

#endif
