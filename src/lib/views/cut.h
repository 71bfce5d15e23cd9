/* The partition that a view shows: the job's own, or its dendrogram cut at another level. A "leaf"
 * is a node that the job analysed, numbered as in the result's dendrograms. */
#ifndef EC_VIEWS_CUT_H
#define EC_VIEWS_CUT_H

#include "objective/community_sums.h"
#include "views/view.h"

typedef struct {
    uint32_t number; /* the community's id, as clients see it */
    uint32_t size;
    double boundary; /* the absolute weight of the edges with exactly one end in it */
    ec_community_sums sums;
} ec_shown_community;

/* Communities are sorted by size, largest first. A community's "place" is its index in that order,
 * which may differ from its number. */
typedef struct {
    ec_view_source source;
    uint32_t count;
    double modularity;       /* NAN if there are no edges */
    bool lies_within_own;    /* each community lies inside one of the job's own */
    const float *confidence; /* of each leaf; NULL unless this is the refined partition */
    uint32_t *label;         /* the place of each leaf's community */
    uint32_t *leaf_of;       /* for each node of the graph; EC_NONE if it was not analysed */
    ec_shown_community *communities;
    uint32_t *member_start;  /* where each community begins in `members` */
    uint32_t *members;       /* the leaves, grouped by community */
    double *strength;        /* of each leaf, from absolute weights */
    ec_community_sums whole; /* the sums over all analysed edges */
    double volume;           /* the sum of all strengths */
    double *evidence;        /* of each community */
    ec_arena arena;
} ec_cut;

/* Finds how many of the tree's merges leave `clusters` clusters. If there is no such cut, the error
 * gives the range of the parameter `name`. */
bool ec_merges_for(const ec_dendrogram *tree, const char *name, uint32_t clusters, uint32_t *merges,
                   ec_error *error);

/* Makes the partition that the view's `stage` and `k` select. Fails if k is out of range or memory
 * runs out. The caller frees cut->arena, whatever the outcome. */
bool ec_make_cut(const ec_view *view, ec_view_source source, ec_cut *cut, ec_error *error);

/* Sums the edges into each community's `sums` and `boundary`, and into the cut's `strength`,
 * `whole` and `volume`. Call it only once for a cut. */
void ec_sum_cut_weights(ec_cut *cut);

/* Sorts each community's members by strength, highest first. Call ec_sum_cut_weights first. Fails
 * if memory runs out. */
bool ec_rank_members(ec_cut *cut, ec_error *error);

/* Fills cut->evidence with each community's score from explain/evidence.h. Fails if memory runs
 * out. */
bool ec_score_evidence(ec_cut *cut, ec_error *error);

/* Writes a community's "internal_weight", "conductance", "evidence" and "weak", each after a comma.
 * Call ec_sum_cut_weights and ec_score_evidence first. */
void ec_write_measures(const ec_cut *cut, uint32_t place, ec_buffer *out);

/* Writes the graph as GraphML, with each node's community and confidence, for Gephi and Cytoscape.
 * Fails if an id has a character that XML cannot hold. */
bool ec_write_graphml(const ec_cut *cut, ec_buffer *out, ec_error *error);

/* Fails, for a view that has other_k though its labels come from no job. */
bool ec_refuse_other_k(ec_error *error);

/* Adds the partition that `view` selects to `membership`, with the communities' numbers as labels.
 * An error calls the view's k other_k, since this partition is the other one of a comparison. */
bool ec_add_partition(const ec_view *view, ec_view_source source, ec_membership *membership,
                      ec_error *error);

/* Returns the number that clients see for the leaf's community. */
static inline uint32_t ec_number_of(const ec_cut *cut, uint32_t leaf) {
    return cut->communities[cut->label[leaf]].number;
}

#endif
