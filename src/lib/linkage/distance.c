#include "linkage/distance.h"

#include <math.h>
#include <string.h>

/* Below this, 1 - cos is rounding error, and the two points lie in one direction. */
#define SAME_DIRECTION 1e-13

bool ec_embedding_init(ec_embedding *embedding, const ec_basis *basis, const ec_network *network,
                       ec_metric metric, ec_arena *arena, ec_error *error) {
    *embedding =
        (ec_embedding){.basis = basis, .network = network, .metric = metric, .length_unit = 1};
    if (metric == EC_ANGULAR || basis->kind == EC_COMBINATORIAL) {
        return ec_arena_ok(arena, error);
    }
    embedding->row_scale = EC_ARRAY(arena, double, network->node_count);
    if (!ec_arena_ok(arena, error)) {
        return false;
    }
    ec_laplacian_row_scales(network, basis->model, basis->kind, embedding->row_scale);
    embedding->length_unit = network->weight_unit > 0 ? 1 / sqrt(network->weight_unit) : 1;
    return true;
}

static double inverse_length(double square) {
    return square > 0 ? 1 / sqrt(square) : 0;
}

/* Returns 1 - cos from two points' dot product and inverse lengths. A point at the origin has an
 * inverse length of 0. It is at a right angle to every other point, except those also at the
 * origin. */
static float angular_separation(double product, double left_inverse, double right_inverse) {
    double separation = 1 - product * (left_inverse * right_inverse);
    bool together = separation < SAME_DIRECTION || left_inverse + right_inverse == 0;
    return together ? 0 : (float)separation;
}

float ec_separation(ec_metric metric, const double *left, const double *right, size_t dimension) {
    double sum = 0;
    if (metric == EC_EUCLIDEAN) {
        for (size_t i = 0; i < dimension; i++) {
            sum += (left[i] - right[i]) * (left[i] - right[i]);
        }
        return (float)sum;
    }
    double left_square = 0;
    double right_square = 0;
    for (size_t i = 0; i < dimension; i++) {
        sum += left[i] * right[i];
        left_square += left[i] * left[i];
        right_square += right[i] * right[i];
    }
    return angular_separation(sum, inverse_length(left_square), inverse_length(right_square));
}

double ec_distance_of(ec_metric metric, double separation) {
    return metric == EC_EUCLIDEAN ? sqrt(separation) : 2 * asin(sqrt(fmin(separation / 2, 1)));
}

void ec_distances_init(ec_distances *distances, const ec_embedding *embedding, ec_arena *arena) {
    const ec_network *network = embedding->network;
    *distances = (ec_distances){
        .embedding = embedding,
        .edges = ec_list_edges(network, arena),
        .edge_sum = EC_ARRAY(arena, double, network->edge_count),
        .node_sum = EC_ARRAY(arena, double, network->node_count),
        .scratch = EC_ARRAY(arena, double, network->node_count),
        .separation = EC_ARRAY(arena, float, network->edge_count),
    };
}

/* Adds one coordinate's term to each edge's dot product, or squared distance, and to each node's
 * squared length. */
static void add_dimension(ec_distances *distances) {
    const ec_network *network = distances->embedding->network;
    double *position = distances->scratch;
    distances->dimension++;
    for (uint32_t node = 0; node < network->node_count; node++) {
        position[node] = ec_coordinate(distances->embedding, node, distances->dimension);
        distances->node_sum[node] += position[node] * position[node];
    }
    bool angular = distances->embedding->metric == EC_ANGULAR;
    for (uint32_t i = 0; i < network->edge_count; i++) {
        double source = position[distances->edges[i].source];
        double target = position[distances->edges[i].target];
        distances->edge_sum[i] += angular ? source * target : (source - target) * (source - target);
    }
}

bool ec_distances_move_to(ec_distances *distances, uint32_t dimension, ec_task *task,
                          ec_error *error) {
    const ec_network *network = distances->embedding->network;
    if (dimension < distances->dimension) {
        memset(distances->edge_sum, 0, network->edge_count * sizeof(double));
        memset(distances->node_sum, 0, network->node_count * sizeof(double));
        distances->dimension = 0;
    }
    while (distances->dimension < dimension) {
        if (!ec_task_checkpoint(task, error)) {
            return false;
        }
        add_dimension(distances);
    }
    bool angular = distances->embedding->metric == EC_ANGULAR;
    double *inverse = distances->scratch;
    for (uint32_t node = 0; angular && node < network->node_count; node++) {
        inverse[node] = inverse_length(distances->node_sum[node]);
    }
    for (uint32_t i = 0; i < network->edge_count; i++) {
        ec_edge edge = distances->edges[i];
        distances->separation[i] =
            angular ? angular_separation(distances->edge_sum[i], inverse[edge.source],
                                         inverse[edge.target])
                    : (float)distances->edge_sum[i];
    }
    return true;
}
