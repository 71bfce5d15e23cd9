/* Makes a node of each group of nodes. */
#ifndef EC_SEARCH_LEIDEN_AGGREGATION_H
#define EC_SEARCH_LEIDEN_AGGREGATION_H

#include "search/search.h"

/* The groups are numbered from 0. `label`, unless NULL, is alike within each, and the coarse level
 * takes it over, numbered from 0 too. */
bool ec_aggregate(ec_search *search, const ec_level *fine, const ec_partition *groups,
                  const uint32_t *label, ec_coarse_level *coarse, ec_error *error);

/* Numbers the pieces, which are named after nodes, and contracts them. Leaves the coarse level with
 * no nodes if that would gain next to nothing. */
bool ec_step_down(ec_search *search, const ec_level *fine, uint32_t *piece, const uint32_t *label,
                  ec_coarse_level *coarse, ec_error *error);

/* Where there are few triangles, pieces are mere pairs and a level keeps nearly all its arcs. */
#define EC_STALLED_SHARE 0.8

static inline bool ec_has_stalled(const ec_level *fine, const ec_level *coarse) {
    return coarse->arc_count > EC_STALLED_SHARE * fine->arc_count;
}

/* Gives the finer level's nodes the labels of their pieces. */
static inline void ec_lift_labels(const uint32_t *coarse_label, const uint32_t *piece,
                                  uint32_t node_count, uint32_t *label) {
    for (uint32_t node = 0; node < node_count; node++) {
        label[node] = coarse_label[piece[node]];
    }
}

/* The nodes that have a neighbour. */
uint32_t ec_count_linked(const ec_level *level);

#endif
