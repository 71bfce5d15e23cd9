/* The builder's last step: an order that does not depend on the upload's. */
#include "graph/builder.h"

#include "graph/union_find.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Far enough below the largest double that degrees and eigenvalues stay finite. */
#define MAX_TOTAL_WEIGHT 1e305

enum {
    SHARES = 4,
    MIN_SHARE = 1 << 16,
    SHORT_ROW = 48
};

/* Shorter ids first, which puts whole numbers in numeric order. */
static int compare_ids(const void *left, const void *right, void *builder) {
    ec_text first = ec_builder_node_id(builder, *(const uint32_t *)left);
    ec_text second = ec_builder_node_id(builder, *(const uint32_t *)right);
    if (first.size != second.size) {
        return first.size < second.size ? -1 : 1;
    }
    return memcmp(first.data, second.data, first.size);
}

/* Parallel edges are ordered by weight, so that their sum rounds the same way every time. */
static int compare_in_row(const void *left, const void *right) {
    const ec_edge *first = left;
    const ec_edge *second = right;
    if (first->target != second->target) {
        return first->target < second->target ? -1 : 1;
    }
    return (first->weight > second->weight) - (first->weight < second->weight);
}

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

typedef struct {
    const ec_builder *builder;
    uint32_t *row_end;
    ec_edge *edges;
    uint32_t share_start[SHARES + 1]; /* in nodes */
    size_t shares;
} ordering;

static void sort_row(ec_edge *row, uint32_t size) {
    if (size > SHORT_ROW) {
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

/* Each thread fills and sorts the rows of its own nodes. */
static bool fill_share(void *context, size_t share, size_t slot, ec_error *error) {
    (void)slot;
    (void)error;
    const ordering *state = context;
    const ec_edge *listed = ec_builder_edges(state->builder);
    uint32_t first = state->share_start[share];
    uint32_t size = state->share_start[share + 1] - first;
    uint32_t start = size ? state->row_end[first] : 0;
    for (uint32_t i = 0; i < state->builder->edge_count; i++) {
        if (listed[i].source - first < size) {
            state->edges[state->row_end[listed[i].source]++] = listed[i];
        }
    }
    for (uint32_t node = first; node < first + size; start = state->row_end[node++]) {
        sort_row(state->edges + start, state->row_end[node] - start);
    }
    return true;
}

static void order_edges(ec_builder *builder, const uint32_t *rank, uint32_t *row_end,
                        ec_graph *graph, ec_error *error) {
    ec_edge *listed = ec_builder_edges(builder);
    ordering state = {builder, row_end, graph->edges,
                      .shares = EC_MIN(EC_MIN(ec_thread_pool_size(builder->thread_pool), SHARES),
                                       1 + builder->edge_count / MIN_SHARE)};
    for (uint32_t i = 0; i < builder->edge_count; i++) {
        uint32_t source = rank[listed[i].source];
        uint32_t target = rank[listed[i].target];
        listed[i].source = graph->is_directed ? source : EC_MIN(source, target);
        listed[i].target = graph->is_directed ? target : EC_MAX(source, target);
        row_end[listed[i].source + 1]++;
    }
    for (uint32_t node = 0, share = 1; node < graph->node_count; node++) {
        row_end[node + 1] += row_end[node];
        for (; share < state.shares &&
               row_end[node + 1] >= builder->edge_count / state.shares * share;
             share++) {
            state.share_start[share] = node + 1;
        }
    }
    state.share_start[state.shares] = graph->node_count;
    ec_thread_pool_run(builder->thread_pool, state.shares, fill_share, &state, error);
}

/* Parallel edges of both signs may add up to nothing, or leave no negative weight. */
static void drop_cancelled(ec_graph *graph, ec_warnings *warnings) {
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

static bool fold_edges(uint32_t listed, ec_duplicates duplicates, ec_graph *graph,
                       ec_warnings *warnings, ec_error *error) {
    uint32_t weightless = 0;
    double total = 0;
    for (uint32_t i = 0; i < listed; i++) {
        ec_edge edge = graph->edges[i];
        ec_edge *last = graph->edge_count ? &graph->edges[graph->edge_count - 1] : NULL;
        total += fabs(edge.weight);
        graph->is_signed |= edge.weight < 0;
        if (edge.weight == 0) {
            weightless++;
        } else if (last && last->source == edge.source && last->target == edge.target) {
            last->weight = edge.weight + (duplicates == EC_DUPLICATES_SUM ? last->weight : 0);
        } else {
            graph->edges[graph->edge_count++] = edge;
        }
    }
    if (weightless > 0) {
        ec_warn(warnings, "zero-weight",
                "Edges of weight 0 were left out (%u of them); their nodes stay.", weightless);
    }
    if (graph->edge_count + weightless < listed) {
        ec_warn(
            warnings, "duplicate-edges",
            graph->is_directed
                ? "Parallel arcs (%u of them) were folded into one, %s."
                : "Parallel or reversed edges (%u of them) were folded into one undirected edge a "
                  "pair, %s.",
            listed - weightless - graph->edge_count,
            duplicates == EC_DUPLICATES_SUM
                ? "adding their weights; duplicates=max keeps the largest instead"
                : "keeping the largest weight");
    }
    if (graph->is_signed) {
        drop_cancelled(graph, warnings);
    }
    return total <= MAX_TOTAL_WEIGHT ||
           EC_FAIL(error, EC_INVALID, "invalid-weight",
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
        order_edges(builder, rank, row_end, graph, error);
        ec_buffer_free(&builder->edges);
        ok = fold_edges(builder->edge_count, duplicates, graph, warnings, error);
    }
    ec_arena_free(&scratch);
    return ok;
}
