/* Implements ec_builder_finish, which puts a builder's nodes and edges in canonical form (see
 * graph.h). Inputs that list the same graph in different orders give the same bytes. */
#include "graph/builder.h"

#include "graph/union_find.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* This is far enough below the largest double that weighted degrees and eigenvalues stay finite. */
#define MAX_TOTAL_WEIGHT 1e305

enum {
    MAX_PARTS = 4,            /* at most this many threads sort edges; each scans all of them */
    EDGES_PER_PART = 1 << 16, /* another thread is used for each so many edges */
    EDGES_PER_CHECKPOINT = 1 << 14,
    MAX_INSERTION_SORT = 48 /* longer rows are sorted by qsort */
};

/* Orders nodes by the length of their ids, then by bytes, which puts whole numbers in numeric
 * order. */
static int compare_ids(const void *left, const void *right, void *builder) {
    ec_text first = ec_builder_node_id(builder, *(const uint32_t *)left);
    ec_text second = ec_builder_node_id(builder, *(const uint32_t *)right);
    if (first.size != second.size) {
        return first.size < second.size ? -1 : 1;
    }
    return memcmp(first.data, second.data, first.size);
}

/* Orders the edges of one source by target. Parallel edges are ordered by weight, so that their
 * sum rounds the same way whatever the input order, and the largest comes last. */
static int compare_in_row(const void *left, const void *right) {
    const ec_edge *first = left;
    const ec_edge *second = right;
    if (first->target != second->target) {
        return first->target < second->target ? -1 : 1;
    }
    return (first->weight > second->weight) - (first->weight < second->weight);
}

/* Sorts the nodes and copies their ids to the graph. Sets rank[v] to the canonical number of the
 * builder's node v, and `order` to the inverse of that. */
static void order_nodes(ec_builder *builder, uint32_t *order, uint32_t *rank, ec_graph *graph) {
    ec_fill_identity(order, graph->node_count);
    qsort_r(order, graph->node_count, sizeof *order, compare_ids, builder);
    for (uint32_t node = 0; node < graph->node_count; node++) {
        ec_text id = ec_builder_node_id(builder, order[node]);
        memcpy(graph->id_bytes + graph->id_start[node], id.data, id.size);
        graph->id_start[node + 1] = graph->id_start[node] + (uint32_t)id.size;
        rank[order[node]] = node;
    }
}

/* A parallel counting sort of edges by source. A node's row is the edges that have it as source. */
typedef struct {
    const ec_builder *builder;
    uint32_t *row_end; /* where each row's next edge goes: first its start, finally its end */
    ec_edge *edges;    /* the output */
    uint32_t part_start[MAX_PARTS + 1]; /* the first node of each thread's part */
    size_t part_count;
} edge_sort;

static void sort_row(ec_edge *row, uint32_t size) {
    if (size > MAX_INSERTION_SORT) {
        qsort(row, size, sizeof *row, compare_in_row);
    }
    for (uint32_t i = 1; i < size; i++) {
        ec_edge moving = row[i];
        uint32_t place = i;
        for (; place > 0 && compare_in_row(&row[place - 1], &moving) > 0; place--) {
            row[place] = row[place - 1];
        }
        row[place] = moving;
    }
}

/* Copies the edges whose sources are in one part into their rows, and sorts those rows. */
static bool fill_and_sort_rows(void *context, size_t part, size_t slot, ec_error *error) {
    (void)slot;
    const edge_sort *state = context;
    const ec_edge *listed = ec_builder_edges(state->builder);
    uint32_t first = state->part_start[part];
    uint32_t size = state->part_start[part + 1] - first;
    uint32_t start = size ? state->row_end[first] : 0;
    for (uint32_t i = 0; i < state->builder->edge_count; i++) {
        if (listed[i].source - first < size) {
            state->edges[state->row_end[listed[i].source]++] = listed[i];
        }
    }
    uint32_t checked = start;
    for (uint32_t node = first; node < first + size; start = state->row_end[node++]) {
        if (start - checked >= EDGES_PER_CHECKPOINT) {
            checked = start;
            if (!ec_reservation_checkpoint(state->builder->reservation, error)) {
                return false;
            }
        }
        sort_row(state->edges + start, state->row_end[node] - start);
    }
    return true;
}

/* Renumbers the ends of the builder's edges by `rank`, and writes them to graph->edges in
 * canonical order. The nodes are split into parts with about equal numbers of edges. */
static bool order_edges(ec_builder *builder, const uint32_t *rank, uint32_t *row_end,
                        ec_graph *graph, ec_error *error) {
    ec_edge *listed = ec_builder_edges(builder);
    edge_sort state = {.builder = builder,
                       .row_end = row_end,
                       .edges = graph->edges,
                       .part_count =
                           EC_MIN(EC_MIN(ec_thread_pool_size(builder->thread_pool), MAX_PARTS),
                                  1 + builder->edge_count / EDGES_PER_PART)};
    for (uint32_t i = 0; i < builder->edge_count; i++) {
        uint32_t source = rank[listed[i].source];
        uint32_t target = rank[listed[i].target];
        listed[i].source = graph->is_directed ? source : EC_MIN(source, target);
        listed[i].target = graph->is_directed ? target : EC_MAX(source, target);
        row_end[listed[i].source + 1]++;
    }
    for (uint32_t node = 0, part = 1; node < graph->node_count; node++) {
        row_end[node + 1] += row_end[node];
        for (; part < state.part_count &&
               row_end[node + 1] >= builder->edge_count / state.part_count * part;
             part++) {
            state.part_start[part] = node + 1;
        }
    }
    state.part_start[state.part_count] = graph->node_count;
    return ec_thread_pool_run(builder->thread_pool, state.part_count, fill_and_sort_rows, &state,
                              error);
}

/* Drops the edges whose positive and negative weights added up to 0. It also recomputes
 * is_signed, because merging may have left no negative weight. */
static void drop_cancelled_edges(ec_graph *graph, ec_warnings *warnings) {
    uint32_t kept = 0;
    graph->is_signed = false;
    for (uint32_t i = 0; i < graph->edge_count; i++) {
        graph->is_signed |= graph->edges[i].weight < 0;
        if (graph->edges[i].weight != 0) {
            graph->edges[kept++] = graph->edges[i];
        }
    }
    if (kept < graph->edge_count) {
        ec_warn(warnings, "cancelled-edges",
                "Pairs whose positive and negative weights add up to 0 (%u of them) have no edge.",
                graph->edge_count - kept);
    }
    graph->edge_count = kept;
}

/* Merges parallel edges and drops those of weight 0, in place, among the `listed` sorted edges
 * of the graph. Sets edge_count and is_signed. Fails if the total weight is too large. */
static bool merge_parallel_edges(uint32_t listed, ec_duplicates duplicates, ec_graph *graph,
                                 ec_warnings *warnings, ec_error *error) {
    uint32_t zero_count = 0;
    double total = 0;
    for (uint32_t i = 0; i < listed; i++) {
        ec_edge edge = graph->edges[i];
        ec_edge *last = graph->edge_count ? &graph->edges[graph->edge_count - 1] : NULL;
        total += fabs(edge.weight);
        graph->is_signed |= edge.weight < 0;
        if (edge.weight == 0) {
            zero_count++;
        } else if (last && last->source == edge.source && last->target == edge.target) {
            last->weight = edge.weight + (duplicates == EC_DUPLICATES_SUM ? last->weight : 0);
        } else {
            graph->edges[graph->edge_count++] = edge;
        }
    }
    if (zero_count > 0) {
        ec_warn(warnings, "zero-weight",
                "Edges of weight 0 were left out (%u of them); their nodes stay.", zero_count);
    }
    if (graph->edge_count + zero_count < listed) {
        ec_choices *choices = ec_warn(
            warnings, "duplicate-edges",
            graph->is_directed
                ? "Parallel arcs (%u of them) were folded into one, %s."
                : "Parallel or reversed edges (%u of them) were folded into one undirected edge a "
                  "pair, %s.",
            listed - zero_count - graph->edge_count,
            duplicates == EC_DUPLICATES_SUM
                ? "adding their weights; duplicates=max keeps the largest instead"
                : "keeping the largest weight");
        if (duplicates == EC_DUPLICATES_SUM) {
            ec_offer(choices, "duplicates=max");
        }
    }
    if (graph->is_signed) {
        drop_cancelled_edges(graph, warnings);
    }
    if (total <= MAX_TOTAL_WEIGHT) {
        return true;
    }
    return EC_FAIL(error, EC_INVALID, "invalid-weight",
                   "The weights add up to more than %g. Scale them down.", MAX_TOTAL_WEIGHT);
}

bool ec_builder_finish(ec_builder *builder, ec_duplicates duplicates, ec_graph *graph,
                       ec_warnings *warnings, ec_error *error) {
    uint32_t count = builder->node_count;
    *graph = (ec_graph){.node_count = count, .is_directed = builder->is_directed};
    if (count == 0) {
        return EC_FAIL(error, EC_INVALID, "empty-graph",
                       "The graph has no nodes. Send at least one node or edge.");
    }
    ec_arena scratch = {0};
    uint32_t *order = EC_ARRAY(&scratch, uint32_t, count);
    uint32_t *rank = EC_ARRAY(&scratch, uint32_t, count);
    uint32_t *row_end = EC_ARRAY(&scratch, uint32_t, count + 1);
    graph->id_start = EC_ARRAY(&graph->arena, uint32_t, count + 1);
    graph->id_bytes = EC_ARRAY(&graph->arena, char, builder->id_bytes.size);
    graph->edges = EC_ARRAY(&graph->arena, ec_edge, builder->edge_count);
    bool ok = ec_arena_ok(&scratch, error) && ec_arena_ok(&graph->arena, error);
    if (ok) {
        order_nodes(builder, order, rank, graph);
        ok = ec_reservation_checkpoint(builder->reservation, error) &&
             order_edges(builder, rank, row_end, graph, error);
        ec_buffer_free(&builder->edges);
        ok = ok && merge_parallel_edges(builder->edge_count, duplicates, graph, warnings, error) &&
             ec_reservation_checkpoint(builder->reservation, error);
    }
    ec_arena_free(&scratch);
    return ok;
}
