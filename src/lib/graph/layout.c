/* Builds a network (network.h) from a graph's edges, in these steps:
 *
 *     1. List each node's neighbours, in the graph's own numbering.
 *     2. Find the components by breadth-first search, and sort them by size, largest first.
 *     3. Number the nodes in that order, but sorted by degree within each window of WINDOW nodes.
 *     4. Write the rows in the new numbering, with the weights divided by the largest.
 *
 * Breadth-first order keeps neighbours close in memory. Sorting by degree lets the processor
 * predict the length of each row, and doing so only within windows preserves that locality. */
#include "graph/network.h"

#include "base/sort.h"

#include <math.h>

enum {
    WINDOW = 1024,           /* in nodes */
    CHECK_EVERY = 1 << 14,   /* nodes between checkpoints */
    ROWS_PER_ITEM = 2048,    /* in the parallel loop of step 4 */
    MAX_PARTS = 8,           /* at most this many threads do step 1; each scans the edges */
    ARCS_PER_PART = 1 << 16, /* step 1 uses another thread for each so many arcs */
    LOOK_AHEAD = 8,          /* how many nodes ahead to prefetch */
    MAX_SHORT_ROW = 96       /* the longest row for sort_short_row */
};

/* A weight below this fraction of the largest is raised to it, so that a float can hold it. */
#define SMALLEST_WEIGHT 1e-30

/* The graph's adjacency in its own numbering, and the scratch space to renumber it. */
typedef struct {
    const ec_edge_rows *graph;
    ec_network *network;
    ec_task *task;
    size_t part_count;     /* how many ranges of nodes step 1 is split into */
    bool reports_progress; /* the layout is the whole of the task's current phase */
    uint32_t *start;       /* node v has the arcs from start[v] up to start[v + 1] */
    uint32_t *edge;        /* each arc's edge in `graph`; NULL if weights are not needed */
    uint32_t *neighbor;    /* each arc's other end */
    uint32_t *visit_order; /* the nodes in breadth-first order */
    uint32_t *found_at;    /* where each component starts in visit_order */
    uint32_t *new_number;  /* each node's number in the network */
    uint8_t *seen;         /* whether the search has reached each node */
    uint64_t *components;  /* ec_keyed(node_count - size, index in found_at) */
    uint64_t *spare;       /* for sorting `components` */
    uint64_t *windows;     /* ec_keyed(start in visit_order, start in the network) */
    uint32_t window_count;
    uint32_t longest_row;
    uint64_t *row_scratch; /* 2 * longest_row entries for each thread, to sort a row */
} layout;

/* Returns weight / unit with the last 12 bits rounded off. This hides the rounding error of the
 * division, so that multiplying all of a graph's weights by a constant gives the same network. */
static double relative_weight(double weight, double unit) {
    double ratio = fmax(fabs(weight) / unit, SMALLEST_WEIGHT);
    uint64_t bits = 0;
    memcpy(&bits, &ratio, sizeof bits);
    bits = (bits + 0x800) & ~UINT64_C(0xFFF);
    memcpy(&ratio, &bits, sizeof bits);
    return weight < 0 ? -ratio : ratio;
}

/* Finds the largest |weight|. Returns whether the network needs arrays of weights, which it does
 * if they differ or have signs. */
static bool find_max_weight(const ec_edge_rows *graph, double *max_weight) {
    double min_weight = *max_weight = graph->edge_count > 0 ? fabs(ec_row_weight(graph, 0)) : 0;
    for (uint32_t edge = 0; graph->weight && edge < graph->edge_count; edge++) {
        min_weight = EC_MIN(min_weight, graph->weight[edge]);
        *max_weight = EC_MAX(*max_weight, fabs(graph->weight[edge]));
    }
    return min_weight < *max_weight || (graph->is_signed && graph->weight);
}

/* Tells whether the node has a self-loop, which is always the first edge of its row. */
static bool has_loop(const ec_edge_rows *graph, uint32_t node) {
    uint32_t first = ec_row_start(graph, node);
    return first < graph->row_end[node] && graph->target[first] == node;
}

/* Sets longest_row and the network's edge_count, and leaves the start of node v's row in start[v
 * + 1], where list_neighbors expects it. */
static void count_neighbors(layout *state) {
    const ec_edge_rows graph = *state->graph;
    uint32_t *degree = state->start + 2;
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
    state->longest_row = longest;
    state->network->edge_count = arcs / 2;
}

static bool report_and_checkpoint(const layout *state, double done, ec_error *error) {
    ec_task_report(state->task, state->reports_progress * done);
    return ec_task_checkpoint(state->task, error);
}

static inline void add_arc(const layout *state, uint32_t arc, uint32_t neighbor, uint32_t edge) {
    state->neighbor[arc] = neighbor;
    if (state->edge) {
        state->edge[arc] = edge;
    }
}

/* Step 1: fills the rows of one part of the nodes, so that no two threads write to the same row.
 * start[v + 1] is the write position of row v, and so finishes as the start of row v + 1. */
static bool list_neighbors(void *context, size_t part, size_t slot, ec_error *error) {
    (void)slot;
    const layout state = *(const layout *)context;
    const ec_edge_rows graph = *state.graph;
    uint32_t first = (uint32_t)(graph.node_count * part / state.part_count);
    uint32_t end = (uint32_t)(graph.node_count * (part + 1) / state.part_count);
    for (uint32_t node = 0; node < end; node++) {
        uint32_t from = ec_row_start(&graph, node) + has_loop(&graph, node);
        uint32_t to = graph.row_end[node];
        for (uint32_t edge = from; edge < to; edge++) {
            uint32_t other = graph.target[edge];
            if (other - first < end - first) {
                add_arc(&state, state.start[other + 1]++, node, edge);
            }
        }
        if (node >= first) {
            for (uint32_t edge = from, arc = state.start[node + 1]; edge < to; edge++) {
                add_arc(&state, arc++, graph.target[edge], edge);
            }
            state.start[node + 1] += to - from;
        }
        if (node % CHECK_EVERY == 0 &&
            !report_and_checkpoint(&state, 0.3 * node / graph.node_count, error)) {
            return false;
        }
    }
    return true;
}

/* Prefetches for the nodes that come a little after nodes[0]: first where a row starts, and
 * later the row itself. The lists of nodes have LOOK_AHEAD spare entries for this. */
EC_PREFETCHER void prefetch_rows(const layout *state, const uint32_t *nodes) {
    __builtin_prefetch(&state->start[nodes[LOOK_AHEAD]]);
    __builtin_prefetch(&state->neighbor[state->start[nodes[LOOK_AHEAD / 2]]]);
}

/* Step 2: fills visit_order and found_at by breadth-first search, and sorts `components`. */
static bool find_components(const layout *state, ec_error *error) {
    uint32_t node_count = state->graph->node_count;
    uint8_t *seen = state->seen;
    uint32_t *order = state->visit_order;
    uint32_t count = 0;
    uint32_t reached = 0;
    for (uint32_t seed = 0; seed < node_count; seed++) {
        if (seen[seed]) {
            continue;
        }
        state->found_at[count] = reached;
        seen[seed] = 1;
        order[reached++] = seed;
        for (uint32_t next = state->found_at[count]; next < reached && reached < node_count;
             next++) {
            prefetch_rows(state, order + next);
            const uint32_t *end = state->neighbor + state->start[order[next] + 1];
            for (const uint32_t *other = state->neighbor + state->start[order[next]]; other < end;
                 other++) {
                uint32_t node = *other;
                /* For speed there is no branch: the node is always written, but kept only if it
                 * is new. */
                order[reached] = node;
                reached += !seen[node];
                seen[node] = 1;
            }
            if (next % CHECK_EVERY == 0 &&
                !report_and_checkpoint(state, 0.3 + 0.3 * next / node_count, error)) {
                return false;
            }
        }
        state->components[count] = ec_keyed(node_count - (reached - state->found_at[count]), count);
        count++;
    }
    state->found_at[count] = reached;
    state->network->component_count = count;
    ec_sort_keyed(state->components, state->spare, count);
    return true;
}

/* Sets component_start, and cuts each component into windows of at most WINDOW nodes. */
static void list_windows(layout *state) {
    ec_network *network = state->network;
    for (uint32_t component = 0; component < network->component_count; component++) {
        uint32_t found = (uint32_t)state->components[component];
        uint32_t size = state->found_at[found + 1] - state->found_at[found];
        for (uint32_t offset = 0; offset < size; offset += WINDOW) {
            state->windows[state->window_count++] = ec_keyed(
                state->found_at[found] + offset, network->component_start[component] + offset);
        }
        network->component_start[component + 1] = network->component_start[component] + size;
    }
    state->windows[state->window_count] = network->node_count;
}

/* Step 3: numbers the nodes of a range of windows, by degree within each. Leaves the degree of
 * node v in row_start[v + 1], for the caller to turn into offsets. */
static void number_nodes(void *context, uint32_t first, uint32_t end, size_t slot) {
    (void)slot;
    const layout *state = context;
    for (const uint64_t *window = state->windows + first; window < state->windows + end; window++) {
        uint64_t nodes[2 * WINDOW];
        uint32_t placed = (uint32_t)window[0];
        uint32_t size = (uint32_t)window[1] - placed;
        for (uint32_t i = 0; i < size; i++) {
            uint32_t node = state->visit_order[(*window >> 32) + i];
            nodes[i] = ec_keyed(state->start[node + 1] - state->start[node], node);
        }
        ec_sort_keyed(nodes, nodes + WINDOW, size);
        for (uint32_t i = 0; i < size; i++, placed++) {
            state->network->graph_node[placed] = (uint32_t)nodes[i];
            state->new_number[(uint32_t)nodes[i]] = placed;
            state->network->row_start[placed + 1] = (uint32_t)(nodes[i] >> 32);
        }
    }
}

/* Sorts distinct numbers into `row` by rank: each goes to the index that is the count of smaller
 * ones. For speed it ranks four at a time, with no branch to mispredict. So it reads up to three
 * entries past the end of `unsorted`, and discards those into row[MAX_SHORT_ROW]. */
static inline void sort_short_row(const uint32_t *unsorted, uint32_t size, uint32_t *row) {
    typedef int32_t quad __attribute__((vector_size(16), aligned(4), may_alias));
    for (uint32_t first = 0; first < size; first += 4) {
        quad entries = *(const quad *)(unsorted + first);
        quad lower = {0};
        for (uint32_t i = 0; i < size; i++) {
            lower -= (int32_t)unsorted[i] < entries;
        }
        for (uint32_t i = 0; i < 4; i++) {
            row[first + i < size ? (uint32_t)lower[i] : MAX_SHORT_ROW] = (uint32_t)entries[i];
        }
    }
}

/* Sorts a row of any length. If there are weights, it also fills them in, and adds them to the
 * node's strength. */
static void sort_long_row(const layout *state, uint32_t node, uint64_t *scratch_row) {
    const ec_network *network = state->network;
    uint32_t listed = state->start[network->graph_node[node]];
    uint32_t size = ec_node_degree(network, node);
    for (uint32_t i = 0; i < size; i++) {
        scratch_row[i] = ec_keyed(network->neighbor[network->row_start[node] + i], listed + i);
    }
    ec_sort_keyed(scratch_row, scratch_row + size, size);
    for (uint32_t i = 0, arc = network->row_start[node]; i < size; i++, arc++) {
        network->neighbor[arc] = (uint32_t)(scratch_row[i] >> 32);
        if (state->edge) {
            network->weight[arc] = relative_weight(
                state->graph->weight[state->edge[(uint32_t)scratch_row[i]]], network->weight_unit);
            network->float_weight[arc] = (float)network->weight[arc];
            network->strength[node] += fabs(network->weight[arc]);
        }
    }
}

/* Step 4: writes the rows and strengths of a range of nodes. Renumbering and sorting are
 * separate passes, so that the cache misses of the renumbering overlap with each other. */
static void fill_rows(void *context, uint32_t first, uint32_t end, size_t slot) {
    const layout state = *(const layout *)context;
    const ec_network network = *state.network;
    ec_task_report(state.task, state.reports_progress * (0.6 + 0.4 * first / network.node_count));
    uint32_t *arcs = network.neighbor + network.row_start[first];
    for (uint32_t node = first; node < end; node++) {
        prefetch_rows(&state, network.graph_node + node);
        const uint32_t *listed = state.neighbor + state.start[network.graph_node[node]];
        for (uint32_t i = 0, size = ec_node_degree(&network, node); i < size; i++) {
            *arcs++ = state.new_number[listed[i]];
        }
    }
    for (uint32_t node = first; node < end; node++) {
        uint32_t size = ec_node_degree(&network, node);
        uint32_t *row = network.neighbor + network.row_start[node];
        network.strength[node] = 2 * fabs(network.loop_weight[node]) + (state.edge ? 0 : size);
        /* sort_short_row reads past the row, so it must stay clear of the end of this range,
         * beyond which another thread may be writing. */
        if (size <= MAX_SHORT_ROW && !state.edge && row + size + 3 <= arcs) {
            uint32_t sorted[MAX_SHORT_ROW + 1];
            sort_short_row(row, size, sorted);
            for (uint32_t i = 0; i < size; i++) {
                row[i] = sorted[i];
            }
        } else {
            sort_long_row(&state, node, state.row_scratch + 2 * slot * state.longest_row);
        }
    }
}

/* Runs the four steps, once the arrays are allocated and the neighbours counted. */
static bool lay_out(layout *state, ec_error *error) {
    const ec_edge_rows *graph = state->graph;
    ec_network *network = state->network;
    if (!ec_parallel(state->task, state->part_count, list_neighbors, state, error) ||
        !find_components(state, error)) {
        return false;
    }
    list_windows(state);
    if (!ec_parallel_ranges(state->task, state->window_count, EC_MAX(state->window_count / 64, 8),
                            number_nodes, state, error)) {
        return false;
    }
    for (uint32_t node = 0; node < network->node_count; node++) {
        network->row_start[node + 1] += network->row_start[node];
    }
    for (uint32_t node = 0; network->edge_count < graph->edge_count && node < graph->node_count;
         node++) {
        if (has_loop(graph, node)) {
            network->loop_weight[state->new_number[node]] = relative_weight(
                ec_row_weight(graph, ec_row_start(graph, node)), network->weight_unit);
        }
    }
    return ec_parallel_ranges(state->task, network->node_count, ROWS_PER_ITEM, fill_rows, state,
                              error);
}

/* Copies the arcs of a directed graph to network->arcs, in the network's numbering and unit. */
static void list_arcs(const ec_edge_rows *directed, const uint32_t *new_number,
                      ec_network *network) {
    for (uint32_t node = 0, edge = 0; node < directed->node_count; node++) {
        for (; edge < directed->row_end[node]; edge++) {
            network->arcs[network->arc_count++] = (ec_edge){
                .source = new_number[node],
                .target = new_number[directed->target[edge]],
                .weight = relative_weight(ec_row_weight(directed, edge), network->weight_unit)};
        }
    }
}

static void add_strength(const ec_network *network, uint32_t node, double weight) {
    network->strength[node] += fabs(weight);
    network->negative[node] += fmax(-weight, 0);
}

/* Recomputes `strength` and fills `negative` for a signed graph. If it is directed, this uses
 * the original arcs, because opposite arcs of opposite signs cancel in the rows. */
static void sum_signed_strengths(const ec_network *network) {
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

/* Adds what only directed or signed networks have, and sums the totals of any network. */
static bool add_direction_and_signs(const layout *state, const ec_edge_rows *given,
                                    ec_error *error) {
    ec_network *network = state->network;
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
        list_arcs(given, state->new_number, network);
    }
    if (given->is_signed) {
        network->component_count = 1;
        network->component_start[1] = network->node_count;
        sum_signed_strengths(network);
    }
    sum_totals(network);
    return true;
}

/* Builds the network. `given` is the original graph, and `graph` is its undirected form; they
 * are the same unless `given` is directed. */
static bool build_rows(const ec_edge_rows *given, const ec_edge_rows *graph, ec_task *task,
                       bool reports_progress, ec_network *network, ec_error *error) {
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
    layout state = {
        .graph = graph,
        .network = network,
        .task = task,
        .part_count = EC_MIN(EC_MIN(threads, MAX_PARTS), 1 + arcs / ARCS_PER_PART),
        .reports_progress = reports_progress,
        .start = EC_ARRAY(&scratch, uint32_t, nodes + 2),
        .neighbor = EC_ARRAY(&scratch, uint32_t, arcs),
        .visit_order = EC_ARRAY(&scratch, uint32_t, nodes + LOOK_AHEAD + 1),
        .found_at = EC_SPARSE_ARRAY(&scratch, uint32_t, nodes + 1),
        .new_number = EC_ARRAY(&scratch, uint32_t, nodes),
        .seen = EC_ARRAY(&scratch, uint8_t, nodes),
        .components = EC_SPARSE_ARRAY(&scratch, uint64_t, nodes),
        .spare = EC_SPARSE_ARRAY(&scratch, uint64_t, nodes),
        .windows = EC_SPARSE_ARRAY(&scratch, uint64_t, nodes + 1),
    };
    if (!scratch.failed) {
        count_neighbors(&state);
    }
    if (find_max_weight(graph, &network->weight_unit)) {
        network->weight = EC_ARRAY(arena, double, arcs);
        network->float_weight = EC_ARRAY(arena, float, arcs);
        state.edge = EC_ARRAY(&scratch, uint32_t, arcs);
    }
    /* Where opposite arcs cancel, an arc can be heavier than every undirected edge. */
    if (given->is_directed && given->is_signed) {
        double max_arc_weight = 0;
        find_max_weight(given, &max_arc_weight);
        network->weight_unit = fmax(network->weight_unit, max_arc_weight);
    }
    state.row_scratch = EC_SPARSE_ARRAY(&scratch, uint64_t, 2 * threads * state.longest_row);
    bool ok = ec_arena_ok(arena, error) && ec_arena_ok(&scratch, error) && lay_out(&state, error) &&
              add_direction_and_signs(&state, given, error);
    ec_arena_free(&scratch);
    return ok;
}

static bool build(const ec_edge_rows *given, ec_task *task, bool reports_progress,
                  ec_network *network, ec_error *error) {
    if (!given->is_directed) {
        return build_rows(given, given, task, reports_progress, network, error);
    }
    ec_edge_rows folded;
    *network = (ec_network){0};
    bool ok = ec_fold_arcs(given, &folded, error) &&
              build_rows(given, &folded, task, reports_progress, network, error);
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

/* Sets the strengths of a signed aggregate network to the sums over the nodes of each group. */
static void inherit_strengths(const ec_network *whole, const uint32_t *node_of,
                              ec_network *network) {
    /* The unit is 0 if all weights have cancelled. */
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
    uint32_t *new_number = EC_ARRAY(&graph->arena, uint32_t, graph->node_count);
    if (!ec_network_build(graph, task, network, error) || !ec_arena_ok(&graph->arena, error)) {
        return false;
    }
    for (uint32_t node = 0; node < network->node_count; node++) {
        new_number[network->graph_node[node]] = node;
    }
    for (uint32_t node = 0; node < whole->node_count; node++) {
        node_of[node] = new_number[node_of[node]];
    }
    if (graph->is_signed) {
        inherit_strengths(whole, node_of, network);
    }
    return true;
}
