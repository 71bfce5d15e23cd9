/* Lays a graph out as a network. */
#include "graph/network.h"

#include "base/sort.h"

#include <math.h>

/* Rows are sorted by degree within windows of this many, which lets the processor predict the
 * length of each row and keeps the locality of the breadth-first order. */
enum {
    WINDOW = 1024,
    CHECK_EVERY = 1 << 14,
    ROWS_PER_ITEM = 2048,
    MAX_SHARES = 8,
    MIN_SHARE = 1 << 16, /* in arcs */
    LOOK_AHEAD = 8,
    SHORT_ROW = 96
};

/* Weights below this share of the largest count as this share, so that floats can hold them. */
#define SMALLEST_WEIGHT 1e-30

/* The graph's adjacency in canonical numbering, and the room to reorder it. */
typedef struct {
    const ec_edge_rows *graph;
    ec_network *network;
    ec_task *task;
    size_t shares;
    bool reports; /* as the task's whole phase */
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
    double ratio = fmax(fabs(weight) / unit, SMALLEST_WEIGHT);
    uint64_t bits = 0;
    memcpy(&bits, &ratio, sizeof bits);
    bits = (bits + 0x800) & ~UINT64_C(0xFFF);
    memcpy(&ratio, &bits, sizeof bits);
    return weight < 0 ? -ratio : ratio;
}

/* Returns whether they differ. */
static bool compare_weights(const ec_edge_rows *graph, double *heaviest) {
    double lightest = *heaviest = graph->edge_count > 0 ? fabs(ec_row_weight(graph, 0)) : 0;
    for (uint32_t edge = 0; graph->weight && edge < graph->edge_count; edge++) {
        lightest = EC_MIN(lightest, graph->weight[edge]);
        *heaviest = EC_MAX(*heaviest, fabs(graph->weight[edge]));
    }
    return lightest < *heaviest || (graph->is_signed && graph->weight);
}

/* A self-loop is the first of its row. */
static bool has_loop(const ec_edge_rows *graph, uint32_t node) {
    uint32_t first = ec_row_start(graph, node);
    return first < graph->row_end[node] && graph->target[first] == node;
}

static void count_neighbors(layout *plan) {
    const ec_edge_rows graph = *plan->graph;
    uint32_t *degree = plan->start + 2;
    for (uint32_t edge = 0; edge < graph.edge_count; edge++) {
        degree[graph.target[edge]]++;
    }
    uint32_t arcs = 0;
    uint32_t longest = 0;
    for (uint32_t node = 0; node < graph.node_count; node++) {
        uint32_t size = degree[node] + graph.row_end[node] - ec_row_start(&graph, node) -
                        2 * has_loop(&graph, node);
        longest = EC_MAX(longest, size);
        degree[node] = arcs += size;
    }
    plan->longest_row = longest;
    plan->network->edge_count = arcs / 2;
}

static bool pass_checkpoint(const layout *plan, double done, ec_error *error) {
    ec_task_report(plan->task, plan->reports * done);
    return ec_task_checkpoint(plan->task, error);
}

static inline void add_arc(const layout *plan, uint32_t arc, uint32_t neighbor, uint32_t edge) {
    plan->neighbor[arc] = neighbor;
    if (plan->edge) {
        plan->edge[arc] = edge;
    }
}

/* Each thread fills the rows of its own nodes, and start[node + 1] runs from the row's start to its
 * end. */
static bool list_neighbors(void *context, size_t share, size_t slot, ec_error *error) {
    (void)slot;
    const layout plan = *(const layout *)context;
    const ec_edge_rows graph = *plan.graph;
    uint32_t first = (uint32_t)(graph.node_count * share / plan.shares);
    uint32_t end = (uint32_t)(graph.node_count * (share + 1) / plan.shares);
    for (uint32_t node = 0; node < end; node++) {
        uint32_t from = ec_row_start(&graph, node) + has_loop(&graph, node);
        uint32_t to = graph.row_end[node];
        for (uint32_t edge = from; edge < to; edge++) {
            uint32_t other = graph.target[edge];
            if (other - first < end - first) {
                add_arc(&plan, plan.start[other + 1]++, node, edge);
            }
        }
        if (node >= first) {
            for (uint32_t edge = from, arc = plan.start[node + 1]; edge < to; edge++) {
                add_arc(&plan, arc++, graph.target[edge], edge);
            }
            plan.start[node + 1] += to - from;
        }
        if (node % CHECK_EVERY == 0 &&
            !pass_checkpoint(&plan, 0.3 * node / graph.node_count, error)) {
            return false;
        }
    }
    return true;
}

EC_PREFETCHER void look_ahead(const layout *plan, const uint32_t *nodes) {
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
            if (next % CHECK_EVERY == 0 &&
                !pass_checkpoint(plan, 0.3 + 0.3 * next / node_count, error)) {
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
static inline void sort_short_row(const uint32_t *unsorted, uint32_t size, uint32_t *row) {
    typedef int32_t quad __attribute__((vector_size(16), aligned(4), may_alias));
    for (uint32_t first = 0; first < size; first += 4) {
        quad entries = *(const quad *)(unsorted + first);
        quad lower = {0};
        for (uint32_t i = 0; i < size; i++) {
            lower -= (int32_t)unsorted[i] < entries;
        }
        for (uint32_t i = 0; i < 4; i++) {
            row[first + i < size ? (uint32_t)lower[i] : SHORT_ROW] = (uint32_t)entries[i];
        }
    }
}

static void sort_long_row(const layout *plan, uint32_t node, uint64_t *room) {
    const ec_network *network = plan->network;
    uint32_t listed = plan->start[network->graph_node[node]];
    uint32_t size = ec_node_degree(network, node);
    for (uint32_t i = 0; i < size; i++) {
        room[i] = ec_keyed(network->neighbor[network->row_start[node] + i], listed + i);
    }
    ec_sort_keyed(room, room + size, size);
    for (uint32_t i = 0, arc = network->row_start[node]; i < size; i++, arc++) {
        network->neighbor[arc] = (uint32_t)(room[i] >> 32);
        if (plan->edge) {
            network->weight[arc] = relative_weight(
                plan->graph->weight[plan->edge[(uint32_t)room[i]]], network->weight_unit);
            network->single_weight[arc] = (float)network->weight[arc];
            network->strength[node] += fabs(network->weight[arc]);
        }
    }
}

/* In passes of their own, so that the cache misses of each overlap. */
static void fill_rows(void *context, uint32_t first, uint32_t end, size_t slot) {
    const layout plan = *(const layout *)context;
    const ec_network network = *plan.network;
    ec_task_report(plan.task, plan.reports * (0.6 + 0.4 * first / network.node_count));
    uint32_t *arcs = network.neighbor + network.row_start[first];
    for (uint32_t node = first; node < end; node++) {
        look_ahead(&plan, network.graph_node + node);
        const uint32_t *listed = plan.neighbor + plan.start[network.graph_node[node]];
        for (uint32_t i = 0, size = ec_node_degree(&network, node); i < size; i++) {
            *arcs++ = plan.place[listed[i]];
        }
    }
    for (uint32_t node = first; node < end; node++) {
        uint32_t size = ec_node_degree(&network, node);
        uint32_t *row = network.neighbor + network.row_start[node];
        network.strength[node] = 2 * fabs(network.loop_weight[node]) + (plan.edge ? 0 : size);
        /* The short way reads a little beyond the row, where another thread may be writing. */
        if (size <= SHORT_ROW && !plan.edge && row + size + 3 <= arcs) {
            uint32_t sorted[SHORT_ROW + 1];
            sort_short_row(row, size, sorted);
            for (uint32_t i = 0; i < size; i++) {
                row[i] = sorted[i];
            }
        } else {
            sort_long_row(&plan, node, plan.rows + 2 * slot * plan.longest_row);
        }
    }
}

static bool lay_out(layout *plan, ec_error *error) {
    const ec_edge_rows *graph = plan->graph;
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
    for (uint32_t node = 0; network->edge_count < graph->edge_count && node < graph->node_count;
         node++) {
        if (has_loop(graph, node)) {
            network->loop_weight[plan->place[node]] = relative_weight(
                ec_row_weight(graph, ec_row_start(graph, node)), network->weight_unit);
        }
    }
    return ec_parallel_ranges(plan->task, network->node_count, ROWS_PER_ITEM, fill_rows, plan,
                              error);
}

static void list_arcs(const ec_edge_rows *directed, const uint32_t *place, ec_network *network) {
    for (uint32_t node = 0, edge = 0; node < directed->node_count; node++) {
        for (; edge < directed->row_end[node]; edge++) {
            network->arcs[network->arc_count++] = (ec_edge){
                .source = place[node],
                .target = place[directed->target[edge]],
                .weight = relative_weight(ec_row_weight(directed, edge), network->weight_unit)};
        }
    }
}

static void add_strength(const ec_network *network, uint32_t node, double weight) {
    network->strength[node] += fabs(weight);
    network->negative[node] += fmax(-weight, 0);
}

/* From the arcs if there are any, since those of a pair may cancel in the rows. */
static void sum_signs(const ec_network *network) {
    memset(network->strength, 0, network->node_count * sizeof *network->strength);
    for (uint32_t i = 0; i < network->arc_count; i++) {
        add_strength(network, network->arcs[i].source, network->arcs[i].weight);
        add_strength(network, network->arcs[i].target, network->arcs[i].weight);
    }
    for (uint32_t node = 0; !network->arcs && node < network->node_count; node++) {
        add_strength(network, node, 2 * network->loop_weight[node]);
        for (uint32_t arc = network->row_start[node]; arc < network->row_start[node + 1]; arc++) {
            add_strength(network, node, ec_arc_weight(network, arc));
        }
    }
}

static void sum_totals(ec_network *network) {
    network->total_strength = 0;
    network->total_negative = 0;
    for (uint32_t node = 0; node < network->node_count; node++) {
        network->total_strength += network->strength[node];
        network->total_negative += ec_strength_of_sign(network, node, -1);
    }
}

static bool add_direction_and_signs(const layout *plan, const ec_edge_rows *given,
                                    ec_error *error) {
    ec_network *network = plan->network;
    network->connected_start = network->component_start;
    if (given->is_directed) {
        network->arcs = EC_ARRAY(&network->arena, ec_edge, given->edge_count);
    }
    if (given->is_signed) {
        network->negative = EC_ARRAY(&network->arena, double, network->node_count);
        network->component_start = EC_ARRAY(&network->arena, uint32_t, 2);
    }
    if (!ec_arena_ok(&network->arena, error)) {
        return false;
    }
    if (given->is_directed) {
        list_arcs(given, plan->place, network);
    }
    if (given->is_signed) {
        network->component_count = 1;
        network->component_start[1] = network->node_count;
        sum_signs(network);
    }
    sum_totals(network);
    return true;
}

/* `graph` is the one that was given, without direction. */
static bool build_rows(const ec_edge_rows *given, const ec_edge_rows *graph, ec_task *task,
                       bool reports, ec_network *network, ec_error *error) {
    size_t nodes = graph->node_count;
    size_t arcs = 2 * (size_t)graph->edge_count;
    size_t threads = ec_thread_pool_size(task->thread_pool);
    *network = (ec_network){.node_count = graph->node_count};
    ec_arena *arena = &network->arena;
    network->component_start = EC_SPARSE_ARRAY(arena, uint32_t, nodes + 1);
    network->graph_node = EC_ARRAY(arena, uint32_t, nodes + LOOK_AHEAD);
    network->row_start = EC_ARRAY(arena, uint32_t, nodes + 1);
    network->neighbor = EC_ARRAY(arena, uint32_t, arcs);
    network->loop_weight = EC_SPARSE_ARRAY(arena, double, nodes);
    network->strength = EC_ARRAY(arena, double, nodes);
    ec_arena scratch = {0};
    layout plan = {
        graph,
        network,
        task,
        EC_MIN(EC_MIN(threads, MAX_SHARES), 1 + arcs / MIN_SHARE),
        reports,
        .start = EC_ARRAY(&scratch, uint32_t, nodes + 2),
        .neighbor = EC_ARRAY(&scratch, uint32_t, arcs),
        .visit_order = EC_ARRAY(&scratch, uint32_t, nodes + LOOK_AHEAD + 1),
        .found_at = EC_SPARSE_ARRAY(&scratch, uint32_t, nodes + 1),
        .place = EC_ARRAY(&scratch, uint32_t, nodes),
        .seen = EC_ARRAY(&scratch, uint8_t, nodes),
        .components = EC_SPARSE_ARRAY(&scratch, uint64_t, nodes),
        .spare = EC_SPARSE_ARRAY(&scratch, uint64_t, nodes),
        .windows = EC_SPARSE_ARRAY(&scratch, uint64_t, nodes + 1),
    };
    if (!scratch.failed) {
        count_neighbors(&plan);
    }
    if (compare_weights(graph, &network->weight_unit)) {
        network->weight = EC_ARRAY(arena, double, arcs);
        network->single_weight = EC_ARRAY(arena, float, arcs);
        plan.edge = EC_ARRAY(&scratch, uint32_t, arcs);
    }
    if (given->is_directed && given->is_signed) {
        double heaviest_arc = 0;
        compare_weights(given, &heaviest_arc);
        network->weight_unit = fmax(network->weight_unit, heaviest_arc);
    }
    plan.rows = EC_SPARSE_ARRAY(&scratch, uint64_t, 2 * threads * plan.longest_row);
    bool ok = ec_arena_ok(arena, error) && ec_arena_ok(&scratch, error) && lay_out(&plan, error) &&
              add_direction_and_signs(&plan, given, error);
    ec_arena_free(&scratch);
    return ok;
}

static bool build(const ec_edge_rows *given, ec_task *task, bool reports, ec_network *network,
                  ec_error *error) {
    if (!given->is_directed) {
        return build_rows(given, given, task, reports, network, error);
    }
    ec_edge_rows folded;
    *network = (ec_network){0};
    bool ok = ec_fold_arcs(given, &folded, error) &&
              build_rows(given, &folded, task, reports, network, error);
    ec_arena_free(&folded.arena);
    return ok;
}

bool ec_network_of_rows(const ec_edge_rows *rows, ec_task *task, ec_network *network,
                        ec_error *error) {
    return build(rows, task, true, network, error);
}

bool ec_network_build(const ec_graph *graph, ec_task *task, ec_network *network, ec_error *error) {
    ec_edge_rows rows;
    *network = (ec_network){0};
    bool ok = ec_edge_rows_of(graph, &rows, error) && build(&rows, task, false, network, error);
    ec_arena_free(&rows.arena);
    return ok;
}

static void inherit_strengths(const ec_network *whole, const uint32_t *node_of,
                              ec_network *network) {
    /* Every weight may have cancelled. */
    network->weight_unit = network->weight_unit > 0 ? network->weight_unit : 1;
    memset(network->strength, 0, network->node_count * sizeof *network->strength);
    memset(network->negative, 0, network->node_count * sizeof *network->negative);
    for (uint32_t node = 0; node < whole->node_count; node++) {
        network->strength[node_of[node]] += whole->strength[node] / network->weight_unit;
        network->negative[node_of[node]] += whole->negative[node] / network->weight_unit;
    }
    sum_totals(network);
}

bool ec_network_of_groups(const ec_network *whole, ec_graph *graph, uint32_t *node_of,
                          ec_task *task, ec_network *network, ec_error *error) {
    graph->is_signed = ec_has_signs(whole);
    uint32_t *place = EC_ARRAY(&graph->arena, uint32_t, graph->node_count);
    if (!ec_network_build(graph, task, network, error) || !ec_arena_ok(&graph->arena, error)) {
        return false;
    }
    for (uint32_t node = 0; node < network->node_count; node++) {
        place[network->graph_node[node]] = node;
    }
    for (uint32_t node = 0; node < whole->node_count; node++) {
        node_of[node] = place[node_of[node]];
    }
    if (graph->is_signed) {
        inherit_strengths(whole, node_of, network);
    }
    return true;
}
