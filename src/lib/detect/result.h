/* Everything that a job found, and its stored form. The result's "leaves" are the nodes that the
 * job analysed, numbered in the graph's canonical order. */
#ifndef EC_DETECT_RESULT_H
#define EC_DETECT_RESULT_H

#include "detect/plan.h"

/* The result keeps up to this many coordinates for each leaf. More come from the cached basis. */
enum {
    EC_KEPT_DIMENSIONS = 8
};

typedef enum {
    EC_STAGE_REFINED,
    EC_STAGE_SPECTRAL
} ec_stage;

typedef struct {
    uint32_t leaf_count;
    uint32_t dimension;       /* the D that gave the best cut */
    uint32_t basis_dimension; /* the highest D that was swept */
    uint32_t dimension_bound; /* see explain/dimension_bound.h; 0 if none was computed */
    uint32_t kept_dimensions;
    uint32_t point_count;
    bool has_edges;
    bool peak_found;    /* the sweep passed the curve's peak, or used every dimension */
    bool refined;       /* refined_tree and confidence are present */
    bool graph_heights; /* the refined tree has the heights of explain/heights.h, not distances */
    bool has_signs;     /* the graph is signed, so those heights are oppositions */
    ec_spectral_accuracy accuracy;
    double length_unit;       /* of distances and coordinates */
    uint32_t *graph_node;     /* each leaf's node in the graph */
    ec_curve_point *points;   /* the sweep's curve: one point for each D that it tried */
    double *eigenvalues;      /* basis_dimension of them */
    float *coordinates;       /* kept_dimensions for each leaf */
    uint32_t community_count; /* of the partition that the job returns */
    double modularity;        /* of that partition */
    /* Each leaf's community number. NULL if the partition is the tree's cut, with its communities
     * numbered by size. */
    uint32_t *number;
    float *confidence; /* for each leaf, if refined */
    uint8_t *side;     /* for each leaf, if the objective has sides */
    ec_dendrogram spectral_tree;
    ec_dendrogram refined_tree;
    ec_arena arena;
} ec_result;

/* Returns the tree of the given stage. An unrefined result gives its spectral tree for both. */
static inline const ec_dendrogram *ec_result_tree(const ec_result *result, ec_stage stage) {
    return result->refined && stage == EC_STAGE_REFINED ? &result->refined_tree
                                                        : &result->spectral_tree;
}

/* Whether the tree's cut is the partition of its stage. It is not if constraints left a community
 * that is not connected, because no cut of a tree can give such a community. */
static inline bool ec_is_cut_the_partition(const ec_result *result, const ec_dendrogram *tree) {
    return tree != &result->refined_tree || result->community_count == tree->leaf_count - tree->cut;
}

/* Sets community_count and modularity from the tree's cut, for a result that has no `number`. */
void ec_result_take_cut(ec_result *result);

/* Numbers the network's nodes as leaves, in canonical order. Fills graph_node[leaf] with the node
 * in the graph, and leaf_of[node] for each node of the network. Returns false if memory runs
 * out. */
bool ec_number_leaves(const ec_network *network, uint32_t *graph_node, uint32_t *leaf_of,
                      ec_error *error);

/* Copies the first `dimensions` coordinates of each node from the embedding, which must have that
 * many, into the result's arena. For an embedding of a coarsened network, `point_of` maps each node
 * to its point; otherwise it is NULL. Returns false if memory runs out. */
bool ec_result_keep_coordinates(ec_result *result, const ec_embedding *embedding,
                                const uint32_t *point_of, const uint32_t *leaf_of,
                                uint32_t dimensions, ec_error *error);

/* Returns an upper bound on the size of an encoded result, in bytes. */
size_t ec_result_size_bound(size_t leaves, uint32_t basis_dimension);

/* Writes the result as an ECRS blob, whose layout is in docs/architecture.md. Returns false if
 * memory runs out. */
bool ec_result_encode(const ec_result *result, ec_thread_pool *pool, ec_buffer *blob,
                      ec_error *error);

/* Reads and validates an ECRS blob for a graph of `node_count` nodes. Returns false if it is
 * damaged, or memory runs out. The caller frees *result, whatever the outcome. */
bool ec_result_decode(ec_text blob, uint32_t node_count, ec_result *result, ec_error *error);

/* Frees all of the result's arrays. */
void ec_result_free(ec_result *result);

#endif
