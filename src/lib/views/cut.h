/* The partition that a view shows: the job's own, or its tree cut at another level. */
#ifndef EC_VIEWS_CUT_H
#define EC_VIEWS_CUT_H

#include "objective/kinds.h"
#include "views/view.h"

typedef struct {
    uint32_t number; /* that clients see */
    uint32_t size;
    double boundary; /* whatever the signs */
    ec_community_sums sums;
} ec_shown_community;

/* Communities are in order of size, largest first, and labelled by their place. */
typedef struct {
    ec_view_source source;
    uint32_t count;
    double modularity;
    bool lies_within_own;    /* no community is larger than the job's */
    const float *confidence; /* NULL but for the refined partition itself */
    uint32_t *label;         /* of each leaf */
    uint32_t *leaf_of;       /* each node of the graph; EC_NONE if it is out of scope */
    ec_shown_community *communities;
    uint32_t *member_start;
    uint32_t *members; /* leaves */
    double *strength;  /* of each leaf, whatever the signs */
    ec_community_sums whole;
    double volume;
    double *evidence; /* of each community */
    ec_arena arena;
} ec_cut;

/* Finds how many of the tree's merges leave so many clusters. If there is no such cut, the error
 * gives the range of the parameter `name`. */
bool ec_merges_for(const ec_dendrogram *tree, const char *name, uint32_t clusters, uint32_t *merges,
                   ec_error *error);

/* The caller frees the arena, whatever the outcome. */
bool ec_make_cut(const ec_view *view, ec_view_source source, ec_cut *cut, ec_error *error);

/* Fills the weights, the strengths and the volume. */
void ec_weigh_cut(ec_cut *cut);

/* Puts each community's members in order of strength, highest first. */
bool ec_rank_members(ec_cut *cut, ec_error *error);

bool ec_judge_cut(ec_cut *cut, ec_error *error);

/* Writes "internal_weight", "conductance", "evidence" and "weak", each after a comma. The cut is
 * weighed and judged. */
void ec_write_measures(const ec_cut *cut, uint32_t place, ec_buffer *out);

/* Writes the graph as GraphML, with each node's community and confidence, for Gephi and Cytoscape.
 * Fails if an id has a character that XML cannot hold. */
bool ec_write_graphml(const ec_cut *cut, ec_buffer *out, ec_error *error);

/* Adds the job's own partition to `membership`, with the communities' numbers as labels. */
bool ec_add_own_partition(ec_view_source source, ec_membership *membership, ec_error *error);

static inline uint32_t ec_number_of(const ec_cut *cut, uint32_t leaf) {
    return cut->communities[cut->label[leaf]].number;
}

#endif
