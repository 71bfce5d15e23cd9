/* All that a job found. Its leaves are the nodes in scope, in canonical order. */
#ifndef EC_DETECT_RESULT_H
#define EC_DETECT_RESULT_H

#include "detect/plan.h"

/* So many coordinates are kept with the result; more come from the cached basis. */
enum {
    EC_KEPT_DIMENSIONS = 8
};

typedef enum {
    EC_STAGE_REFINED,
    EC_STAGE_SPECTRAL
} ec_stage;

typedef struct {
    uint32_t leaf_count;
    uint32_t dimension;       /* of the best cut */
    uint32_t basis_dimension; /* the highest that was swept */
    uint32_t dimension_bound; /* 0 if none was sought */
    uint32_t kept_dimensions;
    uint32_t point_count;
    bool has_edges;
    bool peak_found;
    bool refined;
    bool graph_heights; /* the refined tree's are those of explain/hierarchy.h, and not distances */
    bool has_signs;     /* and then they are oppositions */
    ec_spectral_accuracy accuracy;
    double length_unit;   /* of distances and coordinates */
    uint32_t *graph_node; /* of each leaf */
    ec_curve_point *points;
    double *eigenvalues;      /* basis_dimension of them */
    float *coordinates;       /* kept_dimensions for each leaf */
    uint32_t community_count; /* of the partition that the job returns, like the next */
    double modularity;
    uint32_t *
        number; /* of each leaf's community in that, unless it is the tree's cut numbered by size */
    float *confidence; /* if refined */
    uint8_t *side;     /* of each leaf, if the objective has sides */
    ec_dendrogram spectral_tree;
    ec_dendrogram refined_tree;
    ec_arena arena;
} ec_result;

static inline const ec_dendrogram *ec_result_tree(const ec_result *result, ec_stage stage) {
    return result->refined && stage == EC_STAGE_REFINED ? &result->refined_tree
                                                        : &result->spectral_tree;
}

/* False where a community is not connected, so that no cut of the tree gives the partition. */
static inline bool ec_is_cut_the_partition(const ec_result *result, const ec_dendrogram *tree) {
    return tree != &result->refined_tree || result->community_count == tree->leaf_count - tree->cut;
}

/* For a result with no `number`. */
void ec_result_take_cut(ec_result *result);

/* Lists the network's nodes in canonical order, and gives each node its place in that list. */
bool ec_number_leaves(const ec_network *network, uint32_t *graph_node, uint32_t *leaf_of,
                      ec_error *error);

/* Fills the result's coordinates, in its own arena. The basis has that many dimensions. `point_of`,
 * unless NULL, gives the point that stands for each node. */
bool ec_result_keep_coordinates(ec_result *result, const ec_embedding *embedding,
                                const uint32_t *point_of, const uint32_t *leaf_of,
                                uint32_t dimensions, ec_error *error);

/* Of the blob. */
size_t ec_result_size_bound(size_t leaves, uint32_t basis_dimension);

bool ec_result_encode(const ec_result *result, ec_thread_pool *pool, ec_buffer *blob,
                      ec_error *error);

/* For a graph of `node_count` nodes. The caller frees *result, whatever the outcome. */
bool ec_result_decode(ec_text blob, uint32_t node_count, ec_result *result, ec_error *error);
void ec_result_free(ec_result *result);

#endif
