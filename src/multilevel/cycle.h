/* Leiden's iteration on all cores, which also moves nodes again on its way back from the smaller
 * graphs. */
#ifndef EC_MULTILEVEL_CYCLE_H
#define EC_MULTILEVEL_CYCLE_H

#include "multilevel/moving.h"

typedef struct {
    ec_move_rule down;
    ec_move_rule up;
    uint32_t small_arcs; /* from here on one thread takes over */
    unsigned small_iterations;
    unsigned repeats; /* of the rest of the cycle, once a level is several times smaller */
} ec_cycle_plan;

/* Improves the labels in place. They are below the level's node count, and moves have just left
 * them so. */
bool ec_run_cycle(ec_shared_space *space, const ec_large_level *level, uint32_t *label,
                  const ec_cycle_plan *plan, ec_error *error);

#endif
