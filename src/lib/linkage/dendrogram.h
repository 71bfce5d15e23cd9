/* Turns the joins of a linkage into its best cut, and into the dendrogram that clients see. */
#ifndef EC_LINKAGE_DENDROGRAM_H
#define EC_LINKAGE_DENDROGRAM_H

#include "linkage/links.h"
#include "objective/objective.h"

/* One merge of a dendrogram. Clusters are numbered as in SciPy: the leaves count from 0, and merge
 * j makes cluster leaf_count + j. */
typedef struct {
    uint32_t left; /* the lower of the two clusters' numbers */
    uint32_t right;
    uint32_t size; /* the number of leaves under it */
    float height;
} ec_merge;

/* A tree for each component, as one list of merges. */
typedef struct {
    uint32_t leaf_count;
    uint32_t merge_count;
    uint32_t cut; /* the first this many merges give the partition */
    ec_merge *merges;
    double *modularity; /* at resolution 1, after 0, 1, 2, ... merges */
} ec_dendrogram;

/* The workspace of ec_best_cut, reused from one call to the next. */
typedef struct {
    uint32_t *component_of; /* for each node */
    struct ec_peak *peaks;  /* for each component */
    double *cluster_weight; /* the summed node weights of each cluster */
} ec_cut_workspace;

/* Allocates a workspace for objectives with up to node_weight_count weights for each node. The
 * caller checks the arena for failure. */
void ec_cut_workspace_init(ec_cut_workspace *workspace, const ec_network *network,
                           size_t node_weight_count, ec_arena *arena);

/* Cuts each component's tree after the join at which the objective is highest; on a tie, after the
 * earliest. Fills *cut, whose labels the caller provides, and measures it with the objective. */
void ec_best_cut(const ec_cut_workspace *workspace, const ec_objective *objective,
                 const ec_join *joins, ec_partition *cut);

/* The input of ec_dendrogram_build. Each community of the partition must be a subtree of the
 * joins. */
typedef struct {
    const ec_objective *modularity; /* gives the values that the tree reports */
    const ec_join *joins;
    const ec_partition *partition; /* the cut; any objective may have measured it */
    const uint32_t *leaf_of;       /* each node's leaf */
} ec_clustering;

/* Builds the dendrogram in the arena. The merges within communities come first, so that the first
 * tree->cut merges give the partition. A merge that is lower than one of its children is raised to
 * that child's height. Fails if memory runs out. */
bool ec_dendrogram_build(const ec_clustering *clustering, ec_arena *arena, ec_dendrogram *tree,
                         ec_error *error);

/* Fills `label` with each leaf's community after the first `merge_count` merges. Communities are
 * numbered from 0, largest first. Fails if memory runs out. */
bool ec_dendrogram_cut(const ec_dendrogram *tree, uint32_t merge_count, uint32_t *label,
                       ec_error *error);

static inline uint32_t ec_cluster_size(const ec_dendrogram *tree, uint32_t cluster) {
    return cluster < tree->leaf_count ? 1 : tree->merges[cluster - tree->leaf_count].size;
}

static inline float ec_cluster_height(const ec_dendrogram *tree, uint32_t cluster) {
    return cluster < tree->leaf_count ? 0 : tree->merges[cluster - tree->leaf_count].height;
}

#endif
