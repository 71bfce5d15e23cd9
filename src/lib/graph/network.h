/* A network is a graph laid out for computing: adjacency rows, with the nodes renumbered so that
 * each component is a range of numbers, the largest first, and neighbours are close in memory.
 * The numbering depends only on the canonical graph, so algorithms can use it to break ties.
 * Cached eigenbases are stored in this order, so any change to it needs a new
 * EC_NUMERICS_VERSION and EC_APPROXIMATE_NUMERICS_VERSION.
 *
 * The rows are always undirected. An edge has an entry, called an arc, in the rows of both its
 * ends, and self-loops are kept apart. For a directed graph, an edge's weight is the sum over
 * both directions. In a signed graph, nodes may belong together with no path between them, so
 * the whole graph counts as one component. */
#ifndef EC_GRAPH_NETWORK_H
#define EC_GRAPH_NETWORK_H

#include "base/task.h"
#include "graph/edge_rows.h"

typedef struct {
    uint32_t node_count;
    uint32_t edge_count; /* without self-loops */
    uint32_t component_count;
    uint32_t *component_start; /* each component's first node, and then node_count */
    /* The first node of each connected component, and then node_count. This differs from
     * component_start only in a signed graph. */
    uint32_t *connected_start;
    uint32_t *graph_node;  /* each node's number in the canonical graph */
    uint32_t *row_start;   /* node v has the arcs from row_start[v] up to row_start[v + 1] */
    uint32_t *neighbor;    /* each arc's other end, ascending within a row */
    double *weight;        /* each arc's weight; NULL if all are 1 */
    float *float_weight;   /* a copy of `weight` as floats; NULL if all are 1 */
    double *loop_weight;   /* the weight of each node's self-loop, or 0 */
    double *strength;      /* each node's sum of |weight|, with a self-loop counted twice */
    double total_strength; /* the sum of the strengths: twice the total weight */
    double *negative;      /* the part of each strength from negative edges; NULL if unsigned */
    double total_negative; /* the sum of `negative` */
    /* The original arcs of a directed graph, including self-loops, in the network's numbering
     * and unit. NULL for an undirected graph. */
    ec_edge *arcs;
    uint32_t arc_count; /* the length of `arcs` */
    uint8_t *side;      /* each node's side, 0 or 1; NULL unless ec_find_sides was called */
    double weight_unit; /* a weight here, times this, is the weight in the graph */
    ec_arena arena;
} ec_network;

/* Builds the network of a stored graph, and reports progress as the whole of the task's current
 * phase. Fails if memory runs out or the task is cancelled or times out. The caller frees
 * *network, even after a failure. */
bool ec_network_of_rows(const ec_edge_rows *rows, ec_task *task, ec_network *network,
                        ec_error *error);

/* Builds the network of a graph, without reporting progress. The graph needs no ids, and its
 * edges may be in any order unless it is directed. Fails if memory runs out or the task is
 * cancelled or times out. The caller frees *network, even after a failure. */
bool ec_network_build(const ec_graph *graph, ec_task *task, ec_network *network, ec_error *error);

/* Frees the network's arrays. It does nothing to a view that borrows them. */
void ec_network_free(ec_network *network);

/* Returns a view of component 0, which in a signed graph is the whole network. The view borrows
 * the network's arrays, so `arcs` may include arcs between nodes outside it. */
ec_network ec_network_first_component(const ec_network *network);

/* Returns a view of the largest connected component, even in a signed graph. The view borrows
 * the network's arrays, so `arcs` may include arcs between nodes outside it. */
ec_network ec_network_largest_component(const ec_network *network);

/* Builds an aggregate network, with a node for each group of nodes of `whole`. The caller
 * supplies `graph`, which has the edges between the groups, and `node_of`, which maps each node
 * of `whole` to a node of `graph`. On return, `node_of` maps to the nodes of *network instead.
 *
 * Positive and negative weights may have cancelled in the edges of `graph`, so in a signed
 * network the strengths are summed from those of `whole`. Fails as ec_network_build does. The
 * caller frees *network, even after a failure. */
bool ec_network_of_groups(const ec_network *whole, ec_graph *graph, uint32_t *node_of,
                          ec_task *task, ec_network *network, ec_error *error);

/* Returns a new array with each edge once, without self-loops, sorted by its lower end, which is
 * the source. Returns NULL if the arena fails. */
ec_edge *ec_list_edges(const ec_network *network, ec_arena *arena);

/* Returns a new array with each node's component, or NULL if the arena fails. */
uint32_t *ec_node_components(const ec_network *network, ec_arena *arena);

/* Returns the total weight of the self-loops. */
double ec_total_loop_weight(const ec_network *network);

/* Returns the sum of |weight| over all edges that are not self-loops. */
double ec_total_edge_weight(const ec_network *network);

/* Returns the mean |weight| over all pairs of distinct nodes, in the unit of the original graph.
 * It is 0 if there is only one node. */
double ec_density(const ec_network *network);

/* Returns the weight of an entry in the rows. */
static inline double ec_arc_weight(const ec_network *network, uint32_t arc) {
    return network->weight ? network->weight[arc] : 1;
}

/* Tells whether `arc` is still in the node's row and leads to a lower-numbered node. Rows are
 * sorted, so a loop with this condition visits each edge once, from its higher end. */
static inline bool ec_is_lower_arc(const ec_network *network, uint32_t node, uint32_t arc) {
    return arc < network->row_start[node + 1] && network->neighbor[arc] < node;
}

/* Tells whether the network was built from a signed graph. */
static inline bool ec_has_signs(const ec_network *network) {
    return network->negative != NULL;
}

/* Returns the node's sum of |weight| over its positive edges if `sign` is 1, or over its
 * negative edges if `sign` is -1. */
static inline double ec_strength_of_sign(const ec_network *network, uint32_t node, int sign) {
    double negative = network->negative ? network->negative[node] : 0;
    return sign < 0 ? negative : EC_MAX(network->strength[node] - negative, 0);
}

/* Returns the node's number of neighbours, not counting itself. */
static inline uint32_t ec_node_degree(const ec_network *network, uint32_t node) {
    return network->row_start[node + 1] - network->row_start[node];
}

/* Returns the number of nodes in a component. */
static inline uint32_t ec_component_size(const ec_network *network, uint32_t component) {
    return network->component_start[component + 1] - network->component_start[component];
}

/* Returns the network's counts as a summary. Its total_weight is left at 0. */
static inline ec_graph_summary ec_network_summary(const ec_network *network) {
    return (ec_graph_summary){.node_count = network->node_count,
                              .edge_count = network->edge_count,
                              .component_count = network->component_count,
                              .largest_component = ec_component_size(network, 0),
                              .is_directed = network->arcs != NULL,
                              .is_signed = ec_has_signs(network)};
}

#endif
