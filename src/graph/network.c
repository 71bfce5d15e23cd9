#include "graph/network.h"

#include "base/sort.h"

#include <math.h>

/* Rows are sorted by degree within windows of this many, which lets the processor predict the
 * length of each row and keeps the locality of the breadth-first order. */
enum {
    WINDOW = 1024,
    CHECK_EVERY = 1 << 16,
    ROWS_PER_ITEM = 2048,
    MOST_SHARES = 8,
    LOOK_AHEAD = 8,
    SHORT_ROW = 48
};

/* Weights below this share of the largest count as this share, so that floats can hold them. */
#define SMALLEST_WEIGHT 1e-30

/* The graph's adjacency in canonical numbering, and the room to reorder it. */
typedef struct {
    const ec_graph *graph;
    ec_network *network;
    ec_task *task;
    size_t shares;
    bool is_unsorted; /* as a rewired graph is, which has no canonical form */
    uint32_t *start;
    uint32_t *edge; /* indices into the graph's edges, if weights are needed */
    uint32_t *neighbor;
    uint32_t *visit_order;
    uint32_t *found_at; /* where each component starts in visit_order */
    uint32_t *place;    /* each canonical node's number in the network */
    uint8_t *seen;
    uint64_t *components;
    uint64_t *spare;
    uint64_t
        *windows; /* keyed by where each starts in visit_order, with where it does in the network */
    uint32_t window_count;
    uint32_t longest_row;
    uint64_t *rows; /* room to sort one, for each thread */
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

/* Returns whether the weights differ. */
static bool count_neighbors(layout *plan) {
    const ec_graph *graph = plan->graph;
    double lightest = INFINITY;
    double heaviest = 0;
    for (const ec_edge *edge = graph->edges; edge < graph->edges + graph->edge_count; edge++) {
        plan->start[edge->source + 2] += edge->source != edge->target;
        plan->start[edge->target + 2] += edge->source != edge->target;
        plan->is_unsorted |=
            edge->source > edge->target || (edge > graph->edges && edge[-1].source > edge->source);
        lightest = EC_MIN(lightest, edge->weight);
        heaviest = EC_MAX(heaviest, edge->weight);
    }
    for (uint32_t node = 0; node < graph->node_count; node++) {
        plan->longest_row = EC_MAX(plan->longest_row, plan->start[node + 2]);
        plan->start[node + 2] += plan->start[node + 1];
    }
    plan->network->weight_unit = heaviest;
    plan->network->edge_count = plan->start[graph->node_count + 1] / 2;
    return lightest < heaviest;
}

/* Each thread fills the rows of its own nodes, and start[node + 1] runs from the row's start to its
 * end. */
static bool list_neighbors(void *context, size_t share, size_t slot, ec_error *error) {
    (void)slot;
    const layout *plan = context;
    const ec_graph *graph = plan->graph;
    uint32_t first = (uint32_t)(graph->node_count * share / plan->shares);
    uint32_t end = (uint32_t)(graph->node_count * (share + 1) / plan->shares);
    for (uint32_t i = 0;
         i < graph->edge_count && (plan->is_unsorted || graph->edges[i].source < end); i++) {
        uint32_t ends[] = {graph->edges[i].source, graph->edges[i].target};
        for (size_t side = 0; side < 2; side++) {
            if (ends[side] - first < end - first && ends[0] != ends[1]) {
                uint32_t arc = plan->start[ends[side] + 1]++;
                plan->neighbor[arc] = ends[!side];
                if (plan->edge) {
                    plan->edge[arc] = i;
                }
            }
        }
        if (i % CHECK_EVERY == 0 && !ec_task_checkpoint(plan->task, error)) {
            return false;
        }
    }
    return true;
}

static void look_ahead(const layout *plan, const uint32_t *nodes) {
    __builtin_prefetch(&plan->start[nodes[LOOK_AHEAD]]);
    __builtin_prefetch(&plan->neighbor[plan->start[nodes[LOOK_AHEAD / 2]]]);
}

static bool find_components(const layout *plan, ec_error *error) {
    uint32_t node_count = plan->graph->node_count;
    uint8_t *seen = plan->seen;
    uint32_t *order = plan->visit_order;
    uint32_t count = 0;
    uint32_t reached = 0;
    for (uint32_t seed = 0; seed < node_count; seed++) {
        if (seen[seed]) {
            continue;
        }
        plan->found_at[count] = reached;
        seen[seed] = 1;
        order[reached++] = seed;
        for (uint32_t next = plan->found_at[count]; next < reached && reached < node_count;
             next++) {
            look_ahead(plan, order + next);
            const uint32_t *end = plan->neighbor + plan->start[order[next] + 1];
            for (const uint32_t *other = plan->neighbor + plan->start[order[next]]; other < end;
                 other++) {
                uint32_t node = *other;
                order[reached] = node;
                reached += !seen[node];
                seen[node] = 1;
            }
            if (next % CHECK_EVERY == 0 && !ec_task_checkpoint(plan->task, error)) {
                return false;
            }
        }
        plan->components[count] = ec_keyed(node_count - (reached - plan->found_at[count]), count);
        count++;
    }
    plan->found_at[count] = reached;
    plan->network->component_count = count;
    ec_sort_keyed(plan->components, plan->spare, count);
    return true;
}

static void list_windows(layout *plan) {
    ec_network *network = plan->network;
    for (uint32_t component = 0; component < network->component_count; component++) {
        uint32_t found = (uint32_t)plan->components[component];
        uint32_t size = plan->found_at[found + 1] - plan->found_at[found];
        for (uint32_t offset = 0; offset < size; offset += WINDOW) {
            plan->windows[plan->window_count++] = ec_keyed(
                plan->found_at[found] + offset, network->component_start[component] + offset);
        }
        network->component_start[component + 1] = network->component_start[component] + size;
    }
    plan->windows[plan->window_count] = network->node_count;
}

/* Leaves each row's length where its end is to be. */
static void place_nodes(void *context, uint32_t first, uint32_t end, size_t slot) {
    (void)slot;
    const layout *plan = context;
    for (const uint64_t *window = plan->windows + first; window < plan->windows + end; window++) {
        uint64_t nodes[2 * WINDOW];
        uint32_t placed = (uint32_t)window[0];
        uint32_t size = (uint32_t)window[1] - placed;
        for (uint32_t i = 0; i < size; i++) {
            uint32_t node = plan->visit_order[(*window >> 32) + i];
            nodes[i] = ec_keyed(plan->start[node + 1] - plan->start[node], node);
        }
        ec_sort_keyed(nodes, nodes + WINDOW, size);
        for (uint32_t i = 0; i < size; i++, placed++) {
            plan->network->graph_node[placed] = (uint32_t)nodes[i];
            plan->place[(uint32_t)nodes[i]] = placed;
            plan->network->row_start[placed + 1] = (uint32_t)(nodes[i] >> 32);
        }
    }
}

/* Each entry goes to the place that the count of lower ones gives, with no branch to mispredict. */
static void sort_short_row(const layout *plan, uint32_t listed, uint32_t size, uint32_t *row) {
    int32_t others[SHORT_ROW];
    for (uint32_t i = 0; i < SHORT_ROW; i++) {
        others[i] = INT32_MAX;
    }
    for (uint32_t i = 0; i < size; i++) {
        others[i] = (int32_t)plan->place[plan->neighbor[listed + i]];
    }
    for (uint32_t i = 0; i < size; i++) {
        uint32_t lower = 0;
        for (uint32_t j = 0; j < (size + 7) / 8 * 8; j++) {
            lower += others[j] < others[i];
        }
        row[lower] = (uint32_t)others[i];
    }
}

static void fill_rows(void *context, uint32_t first, uint32_t end, size_t slot) {
    const layout *plan = context;
    const ec_network *network = plan->network;
    uint64_t *row = plan->rows + 2 * slot * plan->longest_row;
    for (uint32_t node = first; node < end; node++) {
        look_ahead(plan, network->graph_node + node);
        uint32_t listed = plan->start[network->graph_node[node]];
        uint32_t size = ec_node_degree(network, node);
        network->strength[node] = 2 * network->loop_weight[node] + (plan->edge ? 0 : size);
        if (size <= SHORT_ROW && !plan->edge) {
            sort_short_row(plan, listed, size, network->neighbor + network->row_start[node]);
            continue;
        }
        for (uint32_t i = 0; i < size; i++) {
            row[i] = ec_keyed(plan->place[plan->neighbor[listed + i]], listed + i);
        }
        ec_sort_keyed(row, row + size, size);
        for (uint32_t i = 0, arc = network->row_start[node]; i < size; i++, arc++) {
            network->neighbor[arc] = (uint32_t)(row[i] >> 32);
            if (plan->edge) {
                network->weight[arc] = relative_weight(
                    plan->graph->edges[plan->edge[(uint32_t)row[i]]].weight, network->weight_unit);
                network->single_weight[arc] = (float)network->weight[arc];
                network->strength[node] += network->weight[arc];
            }
        }
    }
}

static bool lay_out(layout *plan, ec_error *error) {
    const ec_graph *graph = plan->graph;
    ec_network *network = plan->network;
    if (!ec_parallel(plan->task, plan->shares, list_neighbors, plan, error) ||
        !find_components(plan, error)) {
        return false;
    }
    list_windows(plan);
    if (!ec_parallel_ranges(plan->task, plan->window_count, EC_MAX(plan->window_count / 64, 8),
                            place_nodes, plan, error)) {
        return false;
    }
    for (uint32_t node = 0; node < network->node_count; node++) {
        network->row_start[node + 1] += network->row_start[node];
    }
    for (uint32_t i = 0; network->edge_count < graph->edge_count && i < graph->edge_count; i++) {
        if (graph->edges[i].source == graph->edges[i].target) {
            network->loop_weight[plan->place[graph->edges[i].source]] =
                relative_weight(graph->edges[i].weight, network->weight_unit);
        }
    }
    bool ok =
        ec_parallel_ranges(plan->task, network->node_count, ROWS_PER_ITEM, fill_rows, plan, error);
    for (uint32_t node = 0; node < network->node_count; node++) {
        network->total_strength += network->strength[node];
    }
    return ok;
}

bool ec_network_build(const ec_graph *graph, ec_task *task, ec_network *network, ec_error *error) {
    size_t nodes = graph->node_count;
    size_t arcs = 2 * (size_t)graph->edge_count;
    size_t threads = ec_thread_pool_size(task->thread_pool);
    *network = (ec_network){.node_count = graph->node_count};
    ec_arena *arena = &network->arena;
    network->component_start = EC_ARRAY(arena, uint32_t, nodes + 1);
    network->graph_node = EC_ARRAY(arena, uint32_t, nodes + LOOK_AHEAD);
    network->row_start = EC_ARRAY(arena, uint32_t, nodes + 1);
    network->neighbor = EC_ARRAY(arena, uint32_t, arcs);
    network->loop_weight = EC_ARRAY(arena, double, nodes);
    network->strength = EC_ARRAY(arena, double, nodes);
    ec_arena scratch = {0};
    layout plan = {
        graph,
        network,
        task,
        EC_MIN(EC_MIN(threads, MOST_SHARES), 1 + arcs / CHECK_EVERY),
        .start = EC_ARRAY(&scratch, uint32_t, nodes + 2),
        .neighbor = EC_ARRAY(&scratch, uint32_t, arcs),
        .visit_order = EC_ARRAY(&scratch, uint32_t, nodes + LOOK_AHEAD + 1),
        .found_at = EC_ARRAY(&scratch, uint32_t, nodes + 1),
        .place = EC_ARRAY(&scratch, uint32_t, nodes),
        .seen = EC_ARRAY(&scratch, uint8_t, nodes),
        .components = EC_ARRAY(&scratch, uint64_t, nodes),
        .spare = EC_ARRAY(&scratch, uint64_t, nodes),
        .windows = EC_ARRAY(&scratch, uint64_t, nodes + 1),
    };
    if (!scratch.failed && count_neighbors(&plan)) {
        network->weight = EC_ARRAY(arena, double, arcs);
        network->single_weight = EC_ARRAY(arena, float, arcs);
        plan.edge = EC_ARRAY(&scratch, uint32_t, arcs);
    }
    plan.rows = EC_ARRAY(&scratch, uint64_t, 2 * threads * plan.longest_row);
    bool ok = ec_arena_ok(arena, error) && ec_arena_ok(&scratch, error) && lay_out(&plan, error);
    ec_arena_free(&scratch);
    return ok;
}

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
