/* Divides each community into parts, by finding the communities of its own subgraph as if the rest
 * of the graph did not exist. This avoids the resolution limit, which comes from the size of the
 * whole graph. */
#ifndef EC_EXPLAIN_SUBDIVIDE_H
#define EC_EXPLAIN_SUBDIVIDE_H

#include "search/search.h"

/* Some of a network's nodes, renumbered from 0, with the arcs among them. */
typedef struct {
    const ec_objective *objective;
    const uint32_t *nodes;      /* each node's number in the network */
    ec_level level;             /* its node weights are the objective's, unscaled */
    double *scaled_node_weight; /* rescaled so that each community looks like a whole graph */
    double *inside_weight;      /* scratch: twice the weight within each community */
    double *scale;              /* scratch: the factor for each community's node weights */
    ec_arena arena;
} ec_subgraph;

/* Builds the subgraph of the `count` nodes that start at order[first]. `place` is the inverse of
 * the permutation `order`. Returns false if memory runs out. The caller frees subgraph->arena,
 * whatever the outcome. */
bool ec_subgraph_init(ec_subgraph *subgraph, const ec_objective *objective, const uint32_t *order,
                      const uint32_t *place, uint32_t first, uint32_t count, ec_error *error);

typedef struct {
    unsigned iterations; /* of Leiden */
    /* If set, the null model spreads a community's weight over pairs of distinct nodes only. It
     * then splits more readily, and detects slight contrasts in a small, dense community. */
    bool distinct_pairs;
} ec_subdivision;

/* Divides all communities of the subgraph in one Leiden search, and fills *parts with connected
 * parts, numbered in order of their first node. It removes the arcs between communities from the
 * subgraph for good, and overwrites search->penalty. Returns false if memory runs out, or the task
 * is cancelled or times out. */
bool ec_subdivide(ec_search *search, ec_subgraph *subgraph, const ec_partition *communities,
                  ec_subdivision how, ec_partition *parts, ec_error *error);

#endif
