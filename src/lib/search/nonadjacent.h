/* Where a node may gain by going though it has no neighbour there. That takes negative weights:
 * chance then expects enmity, and the more so the more of it a community has. */
#ifndef EC_SEARCH_NONADJACENT_H
#define EC_SEARCH_NONADJACENT_H

#include "objective/objective.h"

enum {
    EC_NONADJACENT_RANKINGS = 6,
    EC_MAX_NONADJACENT_CANDIDATES = 5 /* for one node */
};

/* The best haven depends only on a node's ratio of positive to negative strength. So communities
 * are ranked for a few such ratios, and a node asks the two nearest its own. */
typedef struct {
    uint32_t *ranked[EC_NONADJACENT_RANKINGS];
    uint32_t count[EC_NONADJACENT_RANKINGS];
    uint64_t *keys;
    uint64_t salt;
} ec_nonadjacent_ranking;

/* For labels below `bound`. It takes no room unless the model has negative weights. */
ec_nonadjacent_ranking ec_nonadjacent_ranking_new(const ec_null_model *model, uint32_t bound,
                                                  ec_arena *arena);

/* `mass` has the masses of each label. */
void ec_rank_nonadjacent(ec_nonadjacent_ranking *havens, const ec_null_model *model,
                         const double *node_weight, uint32_t bound, uint64_t salt);

typedef struct {
    uint32_t node;
    uint32_t label;
    const double *node_weight;
    const float *sums; /* not 0 for the other labels where it has a neighbour */
} ec_nonadjacent_query;

/* Returns how many it found. One is drawn at random, in case the best have no room. */
uint32_t ec_list_nonadjacent_candidates(const ec_nonadjacent_ranking *havens,
                                        const ec_null_model *model, ec_nonadjacent_query seeker,
                                        uint32_t found[EC_MAX_NONADJACENT_CANDIDATES]);

#endif
