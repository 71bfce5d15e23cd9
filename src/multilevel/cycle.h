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

/* Improves the labels, which are below the level's node count, in place. */
bool ec_run_cycle(ec_shared_space *space, const ec_level *level, uint32_t *label,
                  const ec_cycle_plan *plan, ec_error *error);

/* One step down: a node for each piece, which starts in the piece's community. */
typedef struct {
    ec_level level;
    uint32_t *label;
    uint32_t *node_of; /* for each node of the finer level */
    bool is_stalled;   /* it has nearly as many arcs */
    ec_arena arena;
} ec_coarser;

/* Numbers the pieces, which ec_form_pieces left in step->node_of, and contracts them. Leaves the
 * level empty if that would gain next to nothing. */
bool ec_step_down(ec_shared_space *space, const ec_level *fine, const uint32_t *label,
                  ec_coarser *step, ec_error *error);

#endif
