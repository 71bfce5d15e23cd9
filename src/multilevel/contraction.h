/* Makes a node of each group of nodes, on all cores. */
#ifndef EC_MULTILEVEL_CONTRACTION_H
#define EC_MULTILEVEL_CONTRACTION_H

#include "multilevel/batches.h"

/* One step down: a node for each piece, which starts in the piece's community. */
typedef struct {
    ec_large_level level;
    uint32_t *label;   /* numbered from 0 */
    uint32_t *node_of; /* for each node of the finer level */
    bool is_stalled;   /* it has nearly as many arcs */
    ec_arena rows;     /* the level's, which may go first */
    ec_arena arena;
} ec_coarser;

static inline void ec_coarser_free(ec_coarser *step) {
    ec_arena_free(&step->rows);
    ec_arena_free(&step->arena);
}

/* Numbers the pieces, which step->node_of names after nodes, and contracts them. Leaves the level
 * empty if that would gain next to nothing. */
bool ec_step_down(ec_shared_space *space, const ec_large_level *fine, const uint32_t *label,
                  ec_coarser *step, ec_error *error);

/* Gives the finer level's nodes the labels of their pieces. */
static inline void ec_lift_labels(const ec_coarser *step, uint32_t node_count, uint32_t *label) {
    for (uint32_t node = 0; node < node_count; node++) {
        label[node] = step->label[step->node_of[node]];
    }
}

/* A network with the level's modularity. Its graph_node gives the level's nodes, and its
 * weight_unit is in the level's weights. The caller frees it, whatever the outcome. */
bool ec_network_of_level(const ec_large_level *level, ec_task *task, ec_network *network,
                         ec_error *error);

#endif
