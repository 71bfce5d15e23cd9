#include "graph/edge_rows.h"

bool ec_edge_rows_of(const ec_graph *graph, ec_edge_rows *rows, ec_error *error) {
    *rows = (ec_edge_rows){.node_count = graph->node_count,
                           .edge_count = graph->edge_count,
                           .is_directed = graph->is_directed,
                           .is_signed = graph->is_signed};
    const ec_edge *end = graph->edges + graph->edge_count;
    uint32_t *next = EC_ARRAY(&rows->arena, uint32_t, graph->node_count + 1);
    uint32_t *target = EC_ARRAY(&rows->arena, uint32_t, graph->edge_count);
    bool has_weights = false;
    for (const ec_edge *edge = graph->edges; next && edge < end; edge++) {
        next[edge->source + 1]++;
        has_weights |= edge->weight != 1;
    }
    double *weight = has_weights ? EC_ARRAY(&rows->arena, double, graph->edge_count) : NULL;
    if (!ec_arena_ok(&rows->arena, error)) {
        return false;
    }
    for (uint32_t node = 0; node < graph->node_count; node++) {
        next[node + 1] += next[node];
    }
    /* The first pass places the self-loops of an undirected graph, and the second all other
     * edges. */
    for (int loops = 1; loops >= 0; loops--) {
        for (const ec_edge *edge = graph->edges; edge < end; edge++) {
            bool goes_first = edge->source == edge->target && !graph->is_directed;
            if (goes_first != loops) {
                continue;
            }
            uint32_t place = next[edge->source]++;
            target[place] = edge->target;
            if (weight) {
                weight[place] = edge->weight;
            }
        }
    }
    rows->row_end = next;
    rows->target = target;
    rows->weight = weight;
    return true;
}

/* An arc whose target has a lower number than its source. */
typedef struct {
    uint32_t source;
    uint32_t edge; /* its index in the directed rows */
} back_arc;

/* Sorts the back arcs by target, then source. Those into node v end at index end[v] of `back`. */
static void list_back_arcs(const ec_edge_rows *arcs, uint32_t *end, back_arc *back) {
    for (uint32_t node = 0, edge = 0; node < arcs->node_count; node++) {
        for (; edge < arcs->row_end[node]; edge++) {
            end[arcs->target[edge] + 1] += arcs->target[edge] < node ? 1 : 0;
        }
    }
    for (uint32_t node = 0; node < arcs->node_count; node++) {
        end[node + 1] += end[node];
    }
    for (uint32_t node = 0; node < arcs->node_count; node++) {
        for (uint32_t edge = ec_row_start(arcs, node);
             edge < arcs->row_end[node] && arcs->target[edge] < node; edge++) {
            back[end[arcs->target[edge]]++] = (back_arc){.source = node, .edge = edge};
        }
    }
}

bool ec_fold_arcs(const ec_edge_rows *arcs, ec_edge_rows *rows, ec_error *error) {
    *rows = (ec_edge_rows){.node_count = arcs->node_count, .is_signed = arcs->is_signed};
    uint32_t *end = EC_ARRAY(&rows->arena, uint32_t, arcs->node_count + 1);
    uint32_t *target = EC_ARRAY(&rows->arena, uint32_t, arcs->edge_count);
    double *weight = EC_ARRAY(&rows->arena, double, arcs->edge_count);
    ec_arena scratch = {0};
    back_arc *back = EC_SPARSE_ARRAY(&scratch, back_arc, arcs->edge_count);
    bool ok = ec_arena_ok(&rows->arena, error) && ec_arena_ok(&scratch, error);
    if (ok) {
        list_back_arcs(arcs, end, back);
    }
    /* Each row is a merge of two sorted lists: the node's arcs to itself and higher nodes, and
     * the back arcs into it. Once end[node] has been read, it is reused for the end of the new
     * row. */
    for (uint32_t node = 0, edge = 0, next = 0; ok && node < arcs->node_count; node++) {
        while (edge < arcs->row_end[node] && arcs->target[edge] < node) {
            edge++;
        }
        while (edge < arcs->row_end[node] || next < end[node]) {
            uint32_t out_neighbor = edge < arcs->row_end[node] ? arcs->target[edge] : EC_NONE;
            uint32_t in_neighbor = next < end[node] ? back[next].source : EC_NONE;
            double sum = out_neighbor <= in_neighbor ? ec_row_weight(arcs, edge++) : 0;
            sum += in_neighbor <= out_neighbor ? ec_row_weight(arcs, back[next++].edge) : 0;
            target[rows->edge_count] = EC_MIN(out_neighbor, in_neighbor);
            weight[rows->edge_count++] = sum;
        }
        end[node] = rows->edge_count;
    }
    rows->row_end = end;
    rows->target = target;
    rows->weight = weight;
    ec_arena_free(&scratch);
    return ok;
}
