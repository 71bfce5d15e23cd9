/* The spectral embedding, in which each node is a point whose coordinates are its entries in the
 * eigenvectors, and the distances between those points. */
#ifndef EC_LINKAGE_DISTANCE_H
#define EC_LINKAGE_DISTANCE_H

#include "spectral/basis.h"

typedef enum {
    EC_ANGULAR, /* the angle between two points, seen from the origin */
    EC_EUCLIDEAN
} ec_metric;

typedef struct {
    const ec_basis *basis;
    /* The basis's network or its largest component, possibly with virtual edges added. */
    const ec_network *network;
    ec_metric metric;
    double *row_scale;  /* a factor on each node's coordinates; NULL if all are 1 */
    double length_unit; /* converts lengths to the graph's original unit of weight */
} ec_embedding;

/* Sets up an embedding, which borrows the basis and the network. The basis may be extended later.
 * Fails if memory runs out. */
bool ec_embedding_init(ec_embedding *embedding, const ec_basis *basis, const ec_network *network,
                       ec_metric metric, ec_arena *arena, ec_error *error);

/* Returns a node's coordinate in a dimension, counting from 1. It is 0 if the node's component is
 * too small to have that eigenvector. */
static inline double ec_coordinate(const ec_embedding *embedding, uint32_t node,
                                   uint32_t dimension) {
    const ec_column *column = &embedding->basis->columns[dimension];
    double scale = embedding->row_scale ? embedding->row_scale[node] : 1;
    return node < column->row_count ? column->entries[node] * scale : 0;
}

/* Returns the separation of two points: 1 - cos(angle) for the angular metric, and the squared
 * distance for the Euclidean one. Separations order pairs as distances do, and are cheaper. */
float ec_separation(ec_metric metric, const double *left, const double *right, size_t dimension);

/* Converts a separation to a distance: an angle in radians, or a length. */
double ec_distance_of(ec_metric metric, double separation);

/* The separation of each edge's ends. Running sums make one more dimension cost one pass over the
 * edges. */
typedef struct {
    const ec_embedding *embedding;
    const ec_edge *edges;
    uint32_t dimension; /* how many dimensions the sums cover */
    double *edge_sum;   /* each edge's dot product (angular) or squared length (Euclidean) */
    double *node_sum;   /* each point's squared distance from the origin */
    double *scratch;
    float *separation; /* of each edge */
} ec_distances;

/* Allocates the sums, at dimension 0. The caller checks the arena for failure. */
void ec_distances_init(ec_distances *distances, const ec_embedding *embedding, ec_arena *arena);

/* Fills distances->separation for the first `dimension` coordinates. Dimensions are always added in
 * rising order, starting over if need be, so the bits do not depend on earlier calls. Fails if the
 * task is stopped. */
bool ec_distances_move_to(ec_distances *distances, uint32_t dimension, ec_task *task,
                          ec_error *error);

#endif
