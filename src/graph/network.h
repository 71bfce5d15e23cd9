/* A graph laid out for computing. Components are contiguous, largest first, and neighbours lie
 * close together. The layout depends on the canonical form alone, so it can break ties. Cached
 * eigenbases are in this order: a change here needs a new EC_NUMERICS_VERSION. */
#ifndef EC_GRAPH_NETWORK_H
#define EC_GRAPH_NETWORK_H

#include "base/task.h"
#include "graph/edge_rows.h"

typedef struct {
    uint32_t node_count;
    uint32_t edge_count; /* without self-loops */
    uint32_t component_count;
    uint32_t *component_start; /* component_count + 1 node numbers */
    uint32_t *graph_node;      /* each node's number in the canonical graph */
    uint32_t *row_start;       /* compressed rows, with each edge in both of its rows */
    uint32_t *neighbor;
    double *weight; /* NULL where all are 1, like the next */
    float *single_weight;
    double *loop_weight;   /* of each node's self-loop */
    double *strength;      /* weighted degree, a self-loop counting twice */
    double total_strength; /* twice the total weight */
    double weight_unit;    /* what a weight of 1 here is in the graph */
    ec_arena arena;
} ec_network;

/* The caller frees *network, whatever the outcome. The first reports its progress. */
bool ec_network_of_rows(const ec_edge_rows *rows, ec_task *task, ec_network *network,
                        ec_error *error);
bool ec_network_build(const ec_graph *graph, ec_task *task, ec_network *network, ec_error *error);
void ec_network_free(ec_network *network);

/* A view of the largest component alone, which borrows the network's arrays. */
ec_network ec_network_largest_component(const ec_network *network);

/* Each edge once, by source, in a new array of the arena's. */
ec_edge *ec_list_edges(const ec_network *network, ec_arena *arena);

/* Each node's component, in a new array of the arena's. */
uint32_t *ec_node_components(const ec_network *network, ec_arena *arena);

/* Of all self-loops together, and of all other edges. */
double ec_loop_weight(const ec_network *network);
double ec_linked_weight(const ec_network *network);

/* The mean weight between two distinct nodes, in the graph's own unit; 0 for one node. */
double ec_density(const ec_network *network);

static inline double ec_arc_weight(const ec_network *network, uint32_t arc) {
    return network->weight ? network->weight[arc] : 1;
}

static inline uint32_t ec_node_degree(const ec_network *network, uint32_t node) {
    return network->row_start[node + 1] - network->row_start[node];
}

static inline uint32_t ec_component_size(const ec_network *network, uint32_t component) {
    return network->component_start[component + 1] - network->component_start[component];
}

/* Without its total weight. */
static inline ec_graph_summary ec_network_summary(const ec_network *network) {
    return (ec_graph_summary){network->node_count, network->edge_count, network->component_count,
                              ec_component_size(network, 0), 0};
}

#endif
