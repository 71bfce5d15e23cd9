/* Finds the parts of each community: the communities of its own subgraph, as if that were all there
 * is. This is free of the resolution limit, which comes from the size of the whole. */
#ifndef EC_EXPLAIN_SUBDIVIDE_H
#define EC_EXPLAIN_SUBDIVIDE_H

#include "search/search.h"

/* Some of a network's nodes, with the arcs among them. */
typedef struct {
    const ec_objective *objective;
    const uint32_t *nodes;
    ec_level level; /* with the objective's own masses */
    double *scaled_node_weight;
    double *inside_weight; /* of each community */
    double *scale;
    ec_arena arena;
} ec_subgraph;

/* Of `count` nodes from the place `first` in `order`; `place` is its inverse. The caller frees the
 * arena, whatever the outcome. */
bool ec_subgraph_init(ec_subgraph *subgraph, const ec_objective *objective, const uint32_t *order,
                      const uint32_t *place, uint32_t first, uint32_t count, ec_error *error);

typedef struct {
    unsigned iterations;
    /* Chance links only distinct nodes. That splits more readily, and sees slight contrasts in a
     * small, dense community. */
    bool distinct_pairs;
} ec_subdivision;

/* Drops the subgraph's arcs between communities. Then numbers the parts, which are connected, in
 * order of their first node. */
bool ec_subdivide(ec_search *search, ec_subgraph *subgraph, const ec_partition *communities,
                  ec_subdivision how, ec_partition *parts, ec_error *error);

#endif
