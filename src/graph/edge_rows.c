#include "graph/edge_rows.h"

bool ec_edge_rows_of(const ec_graph *graph, ec_edge_rows *rows, ec_error *error) {
    *rows = (ec_edge_rows){graph->node_count, graph->edge_count};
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
    for (int loops = 1; loops >= 0; loops--) {
        for (const ec_edge *edge = graph->edges; edge < end; edge++) {
            if ((edge->source == edge->target) != loops) {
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
