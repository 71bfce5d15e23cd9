/* A graph laid out for computing. Components are contiguous, largest first, and neighbours lie
 * close together. The layout depends on the canonical form alone, so it can break ties. Cached
 * eigenbases are in this order: a change here needs a new EC_NUMERICS_VERSION.
 *
 * Rows are undirected, with the sum of a pair's arcs. Where there are signs, nodes may belong
 * together with no path between them, so the whole counts as one component. */
#ifndef EC_GRAPH_NETWORK_H
#define EC_GRAPH_NETWORK_H

#include "base/task.h"
#include "graph/edge_rows.h"

typedef struct {
    uint32_t node_count;
    uint32_t edge_count; /* without self-loops */
    uint32_t component_count;
    uint32_t *component_start; /* component_count + 1 node numbers */
    uint32_t *connected_start; /* the same, of what paths connect */
    uint32_t *graph_node;      /* each node's number in the canonical graph */
    uint32_t *row_start;       /* compressed rows, with each edge in both of its rows */
    uint32_t *neighbor;
    double *weight; /* NULL where all are 1, like the next */
    float *single_weight;
    double *loop_weight;   /* of each node's self-loop */
    double *strength;      /* weighted degree, whatever the signs, a self-loop counting twice */
    double total_strength; /* twice the total weight */
    double *negative;      /* the part of each strength that has that sign; NULL without signs */
    double total_negative;
    ec_edge *arcs; /* as the graph has them, with self-loops; NULL unless it is directed */
    uint32_t arc_count;
    uint8_t *side;      /* of each node, 0 or 1; NULL unless ec_find_sides has filled it */
    double weight_unit; /* what a weight of 1 here is in the graph */
    ec_arena arena;
} ec_network;

/* The caller frees *network, whatever the outcome. The first reports its progress. */
bool ec_network_of_rows(const ec_edge_rows *rows, ec_task *task, ec_network *network,
                        ec_error *error);
bool ec_network_build(const ec_graph *graph, ec_task *task, ec_network *network, ec_error *error);
void ec_network_free(ec_network *network);

/* Views of the first component alone, and of the largest part that paths connect. They borrow the
 * network's arrays, so some of their `arcs` may start beyond their nodes. */
ec_network ec_network_first_component(const ec_network *network);
ec_network ec_network_largest_component(const ec_network *network);

/* Builds the network of a graph in which `node_of` gives the group of each node of `whole`, and
 * puts `node_of` in its order. Weights of both signs cancel in its edges, but not in its strengths.
 * The caller frees *network, whatever the outcome. */
bool ec_network_of_groups(const ec_network *whole, ec_graph *graph, uint32_t *node_of,
                          ec_task *task, ec_network *network, ec_error *error);

/* Each edge once, by source, in a new array of the arena's. */
ec_edge *ec_list_edges(const ec_network *network, ec_arena *arena);

/* Each node's component, in a new array of the arena's. */
uint32_t *ec_node_components(const ec_network *network, ec_arena *arena);

/* Of all self-loops together, and of all other edges whatever their signs. */
double ec_loop_weight(const ec_network *network);
double ec_linked_weight(const ec_network *network);

/* The mean weight between two distinct nodes, in the graph's own unit; 0 for one node. */
double ec_density(const ec_network *network);

static inline double ec_arc_weight(const ec_network *network, uint32_t arc) {
    return network->weight ? network->weight[arc] : 1;
}

/* For a loop that meets each edge once, from its higher end. Rows are sorted. */
static inline bool ec_is_lower_arc(const ec_network *network, uint32_t node, uint32_t arc) {
    return arc < network->row_start[node + 1] && network->neighbor[arc] < node;
}

static inline bool ec_has_signs(const ec_network *network) {
    return network->negative != NULL;
}

/* Of the node's positive weights, for a `sign` of 1, or of its negative ones, for -1. */
static inline double ec_strength_of_sign(const ec_network *network, uint32_t node, int sign) {
    double negative = network->negative ? network->negative[node] : 0;
    return sign < 0 ? negative : EC_MAX(network->strength[node] - negative, 0);
}

static inline uint32_t ec_node_degree(const ec_network *network, uint32_t node) {
    return network->row_start[node + 1] - network->row_start[node];
}

static inline uint32_t ec_component_size(const ec_network *network, uint32_t component) {
    return network->component_start[component + 1] - network->component_start[component];
}

/* Without its total weight. */
static inline ec_graph_summary ec_network_summary(const ec_network *network) {
    return (ec_graph_summary){network->node_count,
                              network->edge_count,
                              network->component_count,
                              ec_component_size(network, 0),
                              .is_directed = network->arcs != NULL,
                              .is_signed = ec_has_signs(network)};
}

#endif
