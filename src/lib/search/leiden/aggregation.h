/* The aggregation phase (AggregateGraph in the Leiden paper): builds a coarser level with one
 * node for each group of nodes. Arc weights, node weights and sizes are summed.
 *
 * As in the paper, the groups are usually the subcommunities from refinement, and each aggregate
 * node starts in the community that its members had before refinement. Unlike the paper, we drop
 * the edges within a group, and stop when a level would hardly shrink. */
#ifndef EC_SEARCH_LEIDEN_AGGREGATION_H
#define EC_SEARCH_LEIDEN_AGGREGATION_H

#include "search/search.h"

/* Builds `coarse` from `fine`, with a node for each of `groups`, which are numbered from 0. `label`
 * must be constant within each group, and coarse->label gets those communities, renumbered from 0.
 * If `label` is NULL, the coarse nodes start as singletons. Overwrites the search's community
 * sizes. Returns false if memory runs out, or if the task is cancelled or times out. */
bool ec_aggregate(ec_search *search, const ec_level *fine, const ec_partition *groups,
                  const uint32_t *label, ec_coarse_level *coarse, ec_error *error);

/* Renumbers `subcommunity` from 0, in place, and aggregates by it as ec_aggregate does. If that
 * would remove at most one in 20 of the non-isolated nodes, it sets the node count of `coarse` to 0
 * instead. Returns false if memory runs out, or if the task is cancelled or times out. */
bool ec_aggregate_if_smaller(ec_search *search, const ec_level *fine, uint32_t *subcommunity,
                             const uint32_t *label, ec_coarse_level *coarse, ec_error *error);

/* Aggregation has "stalled" if the coarser level keeps more than this share of the arcs. That
 * happens on graphs with few triangles, where subcommunities are little more than pairs. */
#define EC_STALLED_SHARE 0.8

static inline bool ec_has_stalled(const ec_level *fine, const ec_level *coarse) {
    return coarse->arc_count > EC_STALLED_SHARE * fine->arc_count;
}

/* Projects a partition back to the finer level: each node gets the label of its aggregate node.
 * `label` may be the same array as `subcommunity`. */
static inline void ec_lift_labels(const uint32_t *coarse_label, const uint32_t *subcommunity,
                                  uint32_t node_count, uint32_t *label) {
    for (uint32_t node = 0; node < node_count; node++) {
        label[node] = coarse_label[subcommunity[node]];
    }
}

/* Returns the number of nodes that have a neighbour. */
uint32_t ec_count_nonisolated(const ec_level *level);

#endif
