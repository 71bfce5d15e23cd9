/* A graph as it is stored. Version 1 has whole edges; version 2 has rows of targets, and no weights
 * where all are 1. */
#include "graph/graph.h"

#include "base/blob.h"

#include <math.h>
#include <string.h>

enum {
    WHOLE_EDGES = 1,
    ROWS = 2
};

bool ec_graph_encode(const ec_graph *graph, ec_buffer *blob, ec_error *error) {
    size_t nodes = graph->node_count;
    size_t edges = graph->edge_count;
    bool has_weights = false;
    for (size_t i = 0; !has_weights && i < edges; i++) {
        has_weights = graph->edges[i].weight != 1;
    }
    ec_blob_begin(blob, "ECGR", ROWS);
    ec_blob_put(blob, graph->node_count);
    ec_blob_put(blob, graph->edge_count);
    ec_buffer_append(blob, graph->id_start, (nodes + 1) * sizeof *graph->id_start);
    ec_buffer_append(blob, graph->id_bytes, graph->id_start[nodes]);
    ec_blob_put(blob, has_weights);
    size_t size = (nodes + edges) * sizeof(uint32_t) + has_weights * edges * sizeof(double);
    char *rows = ec_buffer_reserve(blob, size + sizeof(uint32_t));
    if (!rows) {
        return EC_OUT_OF_MEMORY(error);
    }
    char *targets = rows + nodes * sizeof(uint32_t);
    for (uint32_t node = 0, i = 0; node < nodes; node++) {
        for (; i < edges && graph->edges[i].source == node; i++) {
            memcpy(targets + i * sizeof(uint32_t), &graph->edges[i].target, sizeof(uint32_t));
        }
        memcpy(rows + node * sizeof i, &i, sizeof i);
    }
    for (size_t i = 0; has_weights && i < edges; i++) {
        memcpy(targets + edges * sizeof(uint32_t) + i * sizeof(double), &graph->edges[i].weight,
               sizeof(double));
    }
    blob->size += size;
    return ec_blob_end(blob, error);
}

static bool is_well_formed(const ec_graph *graph) {
    if (graph->node_count == 0 || graph->node_count > EC_MAX_NODES ||
        graph->edge_count > EC_MAX_EDGES) {
        return false;
    }
    for (uint32_t node = 0; node < graph->node_count; node++) {
        if (graph->id_start[node] > graph->id_start[node + 1]) {
            return false;
        }
    }
    uint64_t next_pair = 0;
    for (uint32_t i = 0; i < graph->edge_count; i++) {
        ec_edge edge = graph->edges[i];
        uint64_t pair = (uint64_t)edge.source << 32 | edge.target;
        if (pair < next_pair || edge.source > edge.target || edge.target >= graph->node_count ||
            !isfinite(edge.weight) || edge.weight <= 0) {
            return false;
        }
        next_pair = pair + 1;
    }
    return true;
}

static ec_edge *read_rows(ec_blob_reader *reader, ec_graph *graph) {
    bool has_weights = ec_blob_get(reader) != 0;
    const char *rows = ec_blob_bytes(reader, graph->node_count, sizeof(uint32_t));
    const char *targets = ec_blob_bytes(reader, graph->edge_count, sizeof(uint32_t));
    const char *weights =
        ec_blob_bytes(reader, has_weights ? graph->edge_count : 0, sizeof(double));
    ec_edge *edges = reader->damaged ? NULL : EC_ARRAY(&graph->arena, ec_edge, graph->edge_count);
    for (uint32_t node = 0, i = 0, end = 0; edges && node < graph->node_count; node++) {
        memcpy(&end, rows + node * sizeof end, sizeof end);
        for (; i < EC_MIN(end, graph->edge_count); i++) {
            edges[i] = (ec_edge){node, 0, 1};
            memcpy(&edges[i].target, targets + i * sizeof(uint32_t), sizeof(uint32_t));
            if (has_weights) {
                memcpy(&edges[i].weight, weights + i * sizeof(double), sizeof(double));
            }
        }
    }
    return edges;
}

bool ec_graph_decode(ec_text blob, ec_graph *graph, ec_error *error) {
    *graph = (ec_graph){0};
    ec_arena *arena = &graph->arena;
    ec_blob_reader reader = ec_blob_open(blob, "ECGR", ROWS);
    graph->node_count = ec_blob_get(&reader);
    graph->edge_count = ec_blob_get(&reader);
    graph->id_start = ec_blob_array(&reader, arena, graph->node_count + 1UL, sizeof(uint32_t));
    if (graph->id_start) {
        graph->id_bytes = ec_blob_array(&reader, arena, graph->id_start[graph->node_count], 1);
        graph->edges = reader.version == WHOLE_EDGES
                           ? ec_blob_array(&reader, arena, graph->edge_count, sizeof(ec_edge))
                           : read_rows(&reader, graph);
    }
    reader.damaged = !graph->id_start || !graph->edges || !is_well_formed(graph);
    return ec_arena_ok(arena, error) && ec_blob_close(&reader, "graph", error);
}
