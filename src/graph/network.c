#include "graph/network.h"

ec_edge *ec_list_edges(const ec_network *network, ec_arena *arena) {
    ec_edge *edges = EC_ARRAY(arena, ec_edge, network->edge_count);
    for (uint32_t node = 0, count = 0; edges && node < network->node_count; node++) {
        for (uint32_t arc = network->row_start[node]; arc < network->row_start[node + 1]; arc++) {
            if (network->neighbor[arc] > node) {
                edges[count++] =
                    (ec_edge){node, network->neighbor[arc], ec_arc_weight(network, arc)};
            }
        }
    }
    return edges;
}

ec_network ec_network_largest_component(const ec_network *network) {
    ec_network view = *network;
    view.arena = (ec_arena){0};
    view.component_count = 1;
    view.node_count = ec_component_size(network, 0);
    view.edge_count = network->row_start[view.node_count] / 2;
    view.total_strength = 0;
    for (uint32_t node = 0; node < view.node_count; node++) {
        view.total_strength += view.strength[node];
    }
    return view;
}

uint32_t *ec_node_components(const ec_network *network, ec_arena *arena) {
    uint32_t *component_of = EC_SPARSE_ARRAY(arena, uint32_t, network->node_count);
    for (uint32_t node = network->component_start[1], component = 0;
         component_of && node < network->node_count; node++) {
        component += node == network->component_start[component + 1];
        component_of[node] = component;
    }
    return component_of;
}

void ec_network_free(ec_network *network) {
    ec_arena_free(&network->arena);
}
