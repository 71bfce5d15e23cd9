/* Non-adjacent candidates for local moving on a signed graph.
 *
 * The Leiden algorithm only tries the communities of a node's neighbours, which is enough when all
 * weights are positive. With negative weights, the null model expects negative weight between a
 * node and a community, the more so the more negative strength both have. So a node can gain by
 * joining a community to which it has no edge. This module finds a few such communities without
 * trying them all. */
#ifndef EC_SEARCH_NONADJACENT_H
#define EC_SEARCH_NONADJACENT_H

#include "objective/objective.h"

enum {
    EC_NONADJACENT_RANKINGS = 6,
    EC_MAX_NONADJACENT_CANDIDATES = 5 /* for one node */
};

/* Which non-adjacent community is best for a node depends only on the node's ratio of positive to
 * negative strength. So the communities are ranked for a few fixed ratios, and a node consults the
 * two rankings nearest to its own ratio. */
typedef struct {
    /* For each ratio, the labels that gain, best first. */
    uint32_t *ranked[EC_NONADJACENT_RANKINGS];
    uint32_t count[EC_NONADJACENT_RANKINGS]; /* the length of each ranking */
    uint64_t *keys; /* scratch space for sorting; NULL without negative weights */
    uint64_t salt;  /* seeds the random candidate of each node */
} ec_nonadjacent_ranking;

/* Returns empty rankings for labels below `bound`. Allocates nothing unless the model has negative
 * weights. The caller checks the arena for failure. */
ec_nonadjacent_ranking ec_nonadjacent_ranking_new(const ec_null_model *model, uint32_t bound,
                                                  ec_arena *arena);

/* Ranks the communities with labels below `bound`. `community_weight` holds the summed node weights
 * of each. Without negative weights the rankings stay empty. */
void ec_rank_nonadjacent(ec_nonadjacent_ranking *nonadjacent, const ec_null_model *model,
                         const double *community_weight, uint32_t bound, uint64_t salt);

/* The node for which candidates are wanted. */
typedef struct {
    uint32_t node;
    uint32_t label;            /* its current community */
    const double *node_weight; /* its own weights */
    const float *sums; /* by label: nonzero for the other communities in which it has a neighbour */
} ec_nonadjacent_query;

/* Writes to `found` the best-ranked communities in which the node has no neighbour, and returns
 * their count. One more such community may be drawn at random, in case the best ones are full. A
 * node with no negative strength gets none. */
uint32_t ec_list_nonadjacent_candidates(const ec_nonadjacent_ranking *nonadjacent,
                                        const ec_null_model *model, ec_nonadjacent_query query,
                                        uint32_t found[EC_MAX_NONADJACENT_CANDIDATES]);

#endif
