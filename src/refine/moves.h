/* Moving single nodes of a level between communities. Labels are below the level's node count. */
#ifndef EC_REFINE_MOVES_H
#define EC_REFINE_MOVES_H

#include "refine/level.h"

typedef struct {
    ec_workspace *space;
    const ec_level *level;
    uint32_t *label;
    uint32_t head; /* of the queue of nodes to look at */
    uint32_t queue_size;
} ec_mover;

/* Sums up the communities. The queue starts empty. */
ec_mover ec_mover_begin(ec_workspace *space, const ec_level *level, uint32_t *label);

/* Moves a node, to an empty community if `target` is EC_NONE. */
void ec_mover_place(ec_mover *mover, uint32_t node, uint32_t target);

/* What that move would add to the faults of the sizes; INT64_MAX if it would change a count that is
 * to be kept. */
int64_t ec_added_fault(const ec_mover *mover, uint32_t node, uint32_t target);

void ec_mover_enqueue(ec_mover *mover, uint32_t node);

/* Takes nodes off the queue until one gains by moving, moves it to its best community and queues
 * the neighbours that may want to follow. Returns false when the queue is empty. Gains are in
 * edge weight: modularity times half the total strength. */
typedef struct {
    uint32_t node;
    uint32_t origin;
    double gain;
} ec_move;

bool ec_mover_step(ec_mover *mover, ec_move *move);

#endif
