/* Makes a child of several partitions. The groups on which they all agree are contracted, so that
 * its search moves exactly the pieces that are in dispute. */
#ifndef EC_SEARCH_RESTARTS_CROSSOVER_H
#define EC_SEARCH_RESTARTS_CROSSOVER_H

#include "search/leiden/iteration.h"

enum {
    EC_MOST_PARENTS = 4
};

typedef struct {
    const uint32_t *parents[EC_MOST_PARENTS];
    size_t parent_count;
    bool takes_after_first; /* the groups start as in that parent, and not alone */
    unsigned kick_passes;
} ec_crossing;

/* The child's labels are none of the parents'. The caller then improves it on the level itself. */
bool ec_cross(ec_search *search, const ec_level *level, const ec_crossing *crossing,
              const ec_cycle_plan *plan, uint32_t *child, ec_error *error);

#endif
