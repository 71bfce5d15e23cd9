/* From a linkage's joins to the best cut, and to the tree that clients see. */
#ifndef EC_LINKAGE_DENDROGRAM_H
#define EC_LINKAGE_DENDROGRAM_H

#include "linkage/links.h"
#include "objective/objective.h"

typedef struct {
    uint32_t left; /* leaves count from 0, and merge j makes cluster leaf_count + j */
    uint32_t right;
    uint32_t size;
    float height;
} ec_merge;

typedef struct {
    uint32_t leaf_count;
    uint32_t merge_count;
    uint32_t cut; /* the first this many merges give the partition */
    ec_merge *merges;
    double *modularity; /* at resolution 1, after 0, 1, 2, ... merges */
} ec_dendrogram;

/* Room for finding cuts, reused from one to the next. */
typedef struct {
    uint32_t *component_of;
    struct ec_peak *peaks;
    double *node_weight; /* of each cluster */
} ec_cutter;

void ec_cutter_init(ec_cutter *cutter, const ec_network *network, size_t node_weight_count,
                    ec_arena *arena);

/* Cuts each component where the objective peaks; the earliest peak wins a tie. */
void ec_best_cut(const ec_cutter *cutter, const ec_objective *objective, const ec_join *joins,
                 ec_partition *cut);

/* What a dendrogram is built from. Each community is one subtree of the joins. */
typedef struct {
    const ec_objective *modularity; /* that the tree reports */
    const ec_join *joins;
    const ec_partition *partition; /* measured by any objective */
    const uint32_t *leaf_of;       /* each node's leaf */
} ec_clustering;

/* Puts the merges within communities first, and raises any merge that is lower than a child. */
bool ec_dendrogram_build(const ec_clustering *clustering, ec_arena *arena, ec_dendrogram *tree,
                         ec_error *error);

/* Labels the leaves after `merge_count` merges, from 0, largest community first. */
bool ec_dendrogram_cut(const ec_dendrogram *tree, uint32_t merge_count, uint32_t *label,
                       ec_error *error);

static inline uint32_t ec_cluster_size(const ec_dendrogram *tree, uint32_t cluster) {
    return cluster < tree->leaf_count ? 1 : tree->merges[cluster - tree->leaf_count].size;
}

static inline float ec_cluster_height(const ec_dendrogram *tree, uint32_t cluster) {
    return cluster < tree->leaf_count ? 0 : tree->merges[cluster - tree->leaf_count].height;
}

#endif
