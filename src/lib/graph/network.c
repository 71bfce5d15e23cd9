#include "graph/network.h"

#include <math.h>

ec_edge *ec_list_edges(const ec_network *network, ec_arena *arena) {
    ec_edge *edges = EC_ARRAY(arena, ec_edge, network->edge_count);
    for (uint32_t node = 0, count = 0; edges && node < network->node_count; node++) {
        for (uint32_t arc = network->row_start[node]; arc < network->row_start[node + 1]; arc++) {
            if (network->neighbor[arc] > node) {
                edges[count++] = (ec_edge){.source = node,
                                           .target = network->neighbor[arc],
                                           .weight = ec_arc_weight(network, arc)};
            }
        }
    }
    return edges;
}

ec_network ec_network_first_component(const ec_network *network) {
    ec_network view = *network;
    view.arena = (ec_arena){0};
    view.component_count = 1;
    view.node_count = ec_component_size(network, 0);
    view.edge_count = network->row_start[view.node_count] / 2;
    view.total_strength = 0;
    view.total_negative = 0;
    for (uint32_t node = 0; node < view.node_count; node++) {
        view.total_strength += view.strength[node];
        view.total_negative += ec_strength_of_sign(&view, node, -1);
    }
    return view;
}

ec_network ec_network_largest_component(const ec_network *network) {
    ec_network connected = *network;
    connected.component_start = network->connected_start;
    return ec_network_first_component(&connected);
}

uint32_t *ec_node_components(const ec_network *network, ec_arena *arena) {
    /* The array starts zeroed, so the nodes of component 0, usually nearly all, need no writing. */
    uint32_t *component_of = EC_SPARSE_ARRAY(arena, uint32_t, network->node_count);
    for (uint32_t node = network->component_start[1], component = 0;
         component_of && node < network->node_count; node++) {
        if (node == network->component_start[component + 1]) {
            component++;
        }
        component_of[node] = component;
    }
    return component_of;
}

double ec_total_loop_weight(const ec_network *network) {
    double weight = 0;
    for (uint32_t node = 0; node < network->node_count; node++) {
        weight += network->loop_weight[node];
    }
    return weight;
}

double ec_total_edge_weight(const ec_network *network) {
    if (!network->weight) {
        return network->edge_count;
    }
    double weight = 0;
    for (uint32_t arc = 0; arc < 2 * network->edge_count; arc++) {
        weight += fabs(network->weight[arc]);
    }
    return weight / 2;
}

double ec_density(const ec_network *network) {
    double pairs = network->node_count * (network->node_count - 1.0) / 2;
    return pairs > 0 ? ec_total_edge_weight(network) / pairs * network->weight_unit : 0;
}

void ec_network_free(ec_network *network) {
    ec_arena_free(&network->arena);
}
