/* Nodes as points in the space of the eigenvectors, and the distances along edges. */
#ifndef EC_LINKAGE_DISTANCE_H
#define EC_LINKAGE_DISTANCE_H

#include "spectral/basis.h"

typedef enum {
    EC_ANGULAR,
    EC_EUCLIDEAN
} ec_metric;

typedef struct {
    const ec_basis *basis;
    const ec_network
        *network; /* the basis's own or its largest component, perhaps with more links */
    ec_metric metric;
    double *row_scale;  /* NULL where all are 1 */
    double length_unit; /* what a length of 1 here is with the graph's own weights */
} ec_embedding;

bool ec_embedding_init(ec_embedding *embedding, const ec_basis *basis, const ec_network *network,
                       ec_metric metric, ec_arena *arena, ec_error *error);

/* Dimensions count from 1. A component has no extent beyond its own eigenvectors. */
static inline double ec_coordinate(const ec_embedding *embedding, uint32_t node,
                                   uint32_t dimension) {
    const ec_column *column = &embedding->basis->columns[dimension];
    double scale = embedding->row_scale ? embedding->row_scale[node] : 1;
    return node < column->row_count ? column->entries[node] * scale : 0;
}

/* A separation orders pairs as their distance does, and costs less: it is 1 - cos for angles, and
 * the square for lengths. */
float ec_separation(ec_metric metric, const double *left, const double *right, size_t dimension);
double ec_distance_of(ec_metric metric, double separation);

/* Running sums, so that one more dimension costs one pass over the edges. */
typedef struct {
    const ec_embedding *embedding;
    const ec_edge *edges;
    uint32_t dimension;
    double *edge_sum;
    double *node_sum;
    double *scratch;
    float *separation; /* of each edge */
} ec_distances;

void ec_distances_init(ec_distances *distances, const ec_embedding *embedding, ec_arena *arena);

/* The sums grow in one order, so the bits do not depend on where the caller stopped before. */
bool ec_distances_move_to(ec_distances *distances, uint32_t dimension, ec_task *task,
                          ec_error *error);

#endif
