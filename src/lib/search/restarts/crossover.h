/* Makes a child of several partitions. The groups on which they all agree are contracted, so that
 * its search moves exactly the pieces that are in dispute. */
#ifndef EC_SEARCH_RESTARTS_CROSSOVER_H
#define EC_SEARCH_RESTARTS_CROSSOVER_H

#include "search/leiden/iteration.h"

enum {
    EC_MAX_PARENTS = 4
};

typedef struct {
    const uint32_t *parents[EC_MAX_PARENTS];
    size_t parent_count;
    bool takes_after_first; /* the groups start as in that parent, and not alone */
    unsigned perturbation_passes;
} ec_crossover;

/* The child's labels are none of the parents'. The caller then improves it on the level itself. */
bool ec_cross_partitions(ec_search *search, const ec_level *level, const ec_crossover *crossing,
                         const ec_leiden_plan *plan, uint32_t *child, ec_error *error);

#endif
