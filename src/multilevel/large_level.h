/* A level of a large graph. Threads write its rows side by side, so they lie in any order. */
#ifndef EC_MULTILEVEL_LARGE_LEVEL_H
#define EC_MULTILEVEL_LARGE_LEVEL_H

#include "refine/level.h"

typedef struct {
    uint32_t node_count;
    uint32_t arc_count;
    uint32_t *start;
    uint32_t *end;
    uint32_t *neighbor;
    float *weight; /* NULL where all are 1 */
    double *strength;
} ec_large_level;

/* Borrows the network's rows, and must not be written to. */
static inline ec_large_level ec_large_level_of(const ec_network *network) {
    return (ec_large_level){network->node_count,    2 * network->edge_count, network->row_start,
                            network->row_start + 1, network->neighbor,       network->single_weight,
                            network->strength};
}

static inline float ec_weight_at(const ec_large_level *level, uint32_t arc) {
    return level->weight ? level->weight[arc] : 1;
}

/* Those that have a neighbour. */
static inline uint32_t ec_count_linked(const ec_large_level *level) {
    uint32_t linked = 0;
    for (uint32_t node = 0; node < level->node_count; node++) {
        linked += level->start[node] < level->end[node];
    }
    return linked;
}

enum {
    EC_NODES_AHEAD = 24
};

/* Starts loading the rows of the nodes soon to be visited; `upcoming` has EC_NODES_AHEAD more. */
EC_PREFETCHER void ec_prefetch_rows(const ec_large_level *level, const uint32_t *upcoming) {
    __builtin_prefetch(&level->start[upcoming[EC_NODES_AHEAD]]);
    __builtin_prefetch(&level->end[upcoming[EC_NODES_AHEAD]]);
    __builtin_prefetch(&level->strength[upcoming[EC_NODES_AHEAD]]);
    uint32_t first = level->start[upcoming[EC_NODES_AHEAD / 2]];
    uint32_t end = level->end[upcoming[EC_NODES_AHEAD / 2]];
    uint32_t arcs[] = {first, EC_MIN(first + 16, end), EC_MIN(first + 32, end), end};
    for (size_t i = 0; i < EC_COUNT(arcs); i++) {
        __builtin_prefetch(level->neighbor + arcs[i]);
        if (level->weight) {
            __builtin_prefetch(level->weight + arcs[i]);
        }
    }
}

#endif
