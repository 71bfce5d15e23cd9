#include "graph/network.h"

#include "base/sort.h"

#include <math.h>

/* Rows are sorted by degree within windows of this many, which lets the processor predict the
 * length of each row and keeps the locality of the breadth-first order. */
enum {
    WINDOW = 1024,
    CHECK_EVERY = 1 << 16
};

/* Weights below this share of the largest count as this share, so that floats can hold them. */
#define SMALLEST_WEIGHT 1e-30

/* The graph's adjacency in canonical numbering, and the room to reorder it. */
typedef struct {
    uint32_t *start;
    uint32_t *edge; /* indices into the graph's edges */
    uint32_t *neighbor;
    uint32_t *visit_order;
    uint32_t *found_at; /* where each component starts in visit_order */
    uint32_t *place;    /* each canonical node's number in the network */
    uint32_t *cursor;
    uint64_t *components;
    uint64_t *spare;
} layout;

/* Drops the last 12 bits of the ratio, so that a graph with all weights scaled gives the very
 * same numbers. */
static double relative_weight(double weight, double unit) {
    double ratio = fmax(weight / unit, SMALLEST_WEIGHT);
    uint64_t bits = 0;
    memcpy(&bits, &ratio, sizeof bits);
    bits = (bits + 0x800) & ~UINT64_C(0xFFF);
    memcpy(&ratio, &bits, sizeof bits);
    return ratio;
}

static void list_neighbors(const ec_graph *graph, const layout *plan) {
    for (uint32_t i = 0; i < graph->edge_count; i++) {
        if (graph->edges[i].source != graph->edges[i].target) {
            plan->start[graph->edges[i].source + 1]++;
            plan->start[graph->edges[i].target + 1]++;
        }
    }
    for (uint32_t node = 0; node < graph->node_count; node++) {
        plan->start[node + 1] += plan->start[node];
        plan->cursor[node] = plan->start[node];
    }
    for (uint32_t i = 0; i < graph->edge_count; i++) {
        ec_edge edge = graph->edges[i];
        if (edge.source != edge.target) {
            plan->edge[plan->cursor[edge.source]] = i;
            plan->neighbor[plan->cursor[edge.source]++] = edge.target;
            plan->edge[plan->cursor[edge.target]] = i;
            plan->neighbor[plan->cursor[edge.target]++] = edge.source;
        }
    }
}

static uint32_t find_components(uint32_t node_count, const layout *plan) {
    uint32_t *seen = plan->place;
    uint32_t count = 0;
    uint32_t reached = 0;
    for (uint32_t seed = 0; seed < node_count; seed++) {
        if (seen[seed]) {
            continue;
        }
        plan->found_at[count] = reached;
        seen[seed] = 1;
        plan->visit_order[reached++] = seed;
        for (uint32_t next = plan->found_at[count]; next < reached; next++) {
            uint32_t node = plan->visit_order[next];
            for (uint32_t arc = plan->start[node]; arc < plan->start[node + 1]; arc++) {
                if (!seen[plan->neighbor[arc]]) {
                    seen[plan->neighbor[arc]] = 1;
                    plan->visit_order[reached++] = plan->neighbor[arc];
                }
            }
        }
        plan->components[count] = ec_keyed(node_count - (reached - plan->found_at[count]), count);
        count++;
    }
    plan->found_at[count] = reached;
    ec_sort_keyed(plan->components, plan->spare, count);
    return count;
}

static void place_nodes(const layout *plan, ec_network *network) {
    uint32_t placed = 0;
    for (uint32_t component = 0; component < network->component_count; component++) {
        uint32_t found = (uint32_t)plan->components[component];
        uint32_t end = plan->found_at[found + 1];
        for (uint32_t first = plan->found_at[found]; first < end; first += WINDOW) {
            uint64_t window[WINDOW];
            uint32_t size = EC_MIN(WINDOW, end - first);
            for (uint32_t i = 0; i < size; i++) {
                uint32_t node = plan->visit_order[first + i];
                window[i] = ec_keyed(plan->start[node + 1] - plan->start[node], node);
            }
            ec_sort_keyed(window, plan->spare, size);
            for (uint32_t i = 0; i < size; i++, placed++) {
                network->graph_node[placed] = (uint32_t)window[i];
                plan->place[(uint32_t)window[i]] = placed;
                plan->cursor[placed] = network->row_start[placed];
                network->row_start[placed + 1] =
                    network->row_start[placed] + (uint32_t)(window[i] >> 32);
            }
        }
        network->component_start[component + 1] = placed;
    }
}

/* Scatters each node into its neighbours' rows, which leaves every row sorted. */
static bool fill_rows(const ec_graph *graph, const layout *plan, ec_task *task, ec_network *network,
                      ec_error *error) {
    for (uint32_t node = 0; node < network->node_count; node++) {
        if (node % CHECK_EVERY == 0 && !ec_task_checkpoint(task, error)) {
            return false;
        }
        uint32_t original = network->graph_node[node];
        for (uint32_t arc = plan->start[original]; arc < plan->start[original + 1]; arc++) {
            uint32_t entry = plan->cursor[plan->place[plan->neighbor[arc]]]++;
            network->neighbor[entry] = node;
            network->weight[entry] =
                relative_weight(graph->edges[plan->edge[arc]].weight, network->weight_unit);
        }
    }
    for (uint32_t i = 0; i < graph->edge_count; i++) {
        if (graph->edges[i].source == graph->edges[i].target) {
            network->loop_weight[plan->place[graph->edges[i].source]] =
                relative_weight(graph->edges[i].weight, network->weight_unit);
        }
    }
    return true;
}

static void list_edges(ec_network *network) {
    for (uint32_t node = 0; node < network->node_count; node++) {
        double strength = 2 * network->loop_weight[node];
        for (uint32_t arc = network->row_start[node]; arc < network->row_start[node + 1]; arc++) {
            strength += network->weight[arc];
            if (network->neighbor[arc] > node) {
                network->edges[network->edge_count++] =
                    (ec_edge){node, network->neighbor[arc], network->weight[arc]};
            }
        }
        network->strength[node] = strength;
        network->total_strength += strength;
    }
}

bool ec_network_build(const ec_graph *graph, ec_task *task, ec_network *network, ec_error *error) {
    size_t nodes = graph->node_count;
    size_t arcs = 2 * (size_t)graph->edge_count;
    *network = (ec_network){.node_count = graph->node_count};
    ec_arena *arena = &network->arena;
    network->component_start = EC_ARRAY(arena, uint32_t, nodes + 1);
    network->graph_node = EC_ARRAY(arena, uint32_t, nodes);
    network->row_start = EC_ARRAY(arena, uint32_t, nodes + 1);
    network->neighbor = EC_ARRAY(arena, uint32_t, arcs);
    network->weight = EC_ARRAY(arena, double, arcs);
    network->edges = EC_ARRAY(arena, ec_edge, graph->edge_count);
    network->loop_weight = EC_ARRAY(arena, double, nodes);
    network->strength = EC_ARRAY(arena, double, nodes);
    ec_arena scratch = {0};
    layout plan = {
        .start = EC_ARRAY(&scratch, uint32_t, nodes + 1),
        .edge = EC_ARRAY(&scratch, uint32_t, arcs),
        .neighbor = EC_ARRAY(&scratch, uint32_t, arcs),
        .visit_order = EC_ARRAY(&scratch, uint32_t, nodes),
        .found_at = EC_ARRAY(&scratch, uint32_t, nodes + 1),
        .place = EC_ARRAY(&scratch, uint32_t, nodes),
        .cursor = EC_ARRAY(&scratch, uint32_t, nodes),
        .components = EC_ARRAY(&scratch, uint64_t, nodes),
        .spare = EC_ARRAY(&scratch, uint64_t, nodes),
    };
    bool ok = ec_arena_ok(arena, error) && ec_arena_ok(&scratch, error);
    if (ok) {
        for (uint32_t i = 0; i < graph->edge_count; i++) {
            network->weight_unit = EC_MAX(network->weight_unit, graph->edges[i].weight);
        }
        list_neighbors(graph, &plan);
        ok = ec_task_checkpoint(task, error);
    }
    if (ok) {
        network->component_count = find_components(graph->node_count, &plan);
        place_nodes(&plan, network);
        ok = fill_rows(graph, &plan, task, network, error);
    }
    if (ok) {
        list_edges(network);
    }
    ec_arena_free(&scratch);
    return ok;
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
    uint32_t *component_of = EC_ARRAY(arena, uint32_t, network->node_count);
    for (uint32_t node = 0, component = 0; component_of && node < network->node_count; node++) {
        component += node == network->component_start[component + 1];
        component_of[node] = component;
    }
    return component_of;
}

void ec_network_free(ec_network *network) {
    ec_arena_free(&network->arena);
}
