/* Encodes and decodes a graph's stored form. Version 1, which is only read, lists each edge as
 * source, target and weight. Version 2 has rows of targets, and omits the weights if all are 1.
 * Version 3 adds flags for direction and signs, and is written only for graphs that need them. */
#include "graph/edge_rows.h"

#include "base/blob.h"

#include <math.h>
#include <string.h>

enum {
    VERSION_EDGE_LIST = 1,
    VERSION_ROWS = 2,
    VERSION_FLAGGED_ROWS = 3
};

/* The bits of the blob's flags field. */
enum {
    HAS_WEIGHTS = 1,
    IS_DIRECTED = 2,
    IS_SIGNED = 4
};

bool ec_graph_encode(const ec_graph *graph, ec_buffer *blob, ec_error *error) {
    size_t nodes = graph->node_count;
    size_t edges = graph->edge_count;
    bool has_weights = false;
    for (size_t i = 0; !has_weights && i < edges; i++) {
        has_weights = graph->edges[i].weight != 1;
    }
    uint32_t flags = (graph->is_directed ? IS_DIRECTED : 0) | (graph->is_signed ? IS_SIGNED : 0);
    ec_blob_begin(blob, "ECGR", flags ? VERSION_FLAGGED_ROWS : VERSION_ROWS);
    ec_blob_put(blob, graph->node_count);
    ec_blob_put(blob, graph->edge_count);
    ec_buffer_append(blob, graph->id_start, (nodes + 1) * sizeof *graph->id_start);
    ec_buffer_append(blob, graph->id_bytes, graph->id_start[nodes]);
    ec_blob_put(blob, flags | (has_weights ? HAS_WEIGHTS : 0));
    size_t size = (nodes + edges) * sizeof(uint32_t);
    if (has_weights) {
        size += edges * sizeof(double);
    }
    /* The checksum is reserved too, so that appending it does not move the buffer. */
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
    return ec_blob_end(blob, NULL, error);
}

/* Checks that the rows cover exactly the edges, that the weights are valid, and that the targets
 * of each row are nodes in strictly ascending order, none below the row's own node unless the
 * graph is directed.
 *
 * For speed, one branch-free scan counts the places where the targets fail to ascend. Those at
 * the start of a row are allowed and are subtracted, so none may remain. */
static bool is_well_formed(const ec_edge_rows *rows) {
    uint32_t descents = 0;
    for (uint32_t edge = 1; edge < rows->edge_count; edge++) {
        descents += rows->target[edge] <= rows->target[edge - 1];
    }
    uint32_t start = 0;
    for (uint32_t node = 0; node < rows->node_count; start = rows->row_end[node++]) {
        uint32_t end = rows->row_end[node];
        if (end < start || end > rows->edge_count) {
            return false;
        }
        if (end > start && rows->target[start] < node && !rows->is_directed) {
            return false;
        }
        if (end > start && rows->target[end - 1] >= rows->node_count) {
            return false;
        }
        descents -= end > start && start > 0 && rows->target[start] <= rows->target[start - 1];
    }
    for (uint32_t edge = 0; rows->weight && edge < rows->edge_count; edge++) {
        double weight = rows->weight[edge];
        if (!isfinite(weight) || weight == 0 || (weight < 0 && !rows->is_signed)) {
            return false;
        }
    }
    return descents == 0 && start == rows->edge_count;
}

/* Reads the edges of version 2 or 3, without copying them. */
static void read_rows(ec_blob_reader *reader, ec_edge_rows *rows) {
    uint32_t flags = ec_blob_get(reader);
    bool has_weights = flags & HAS_WEIGHTS;
    rows->is_directed = flags & IS_DIRECTED;
    rows->is_signed = flags & IS_SIGNED;
    rows->row_end = (const void *)ec_blob_bytes(reader, rows->node_count, sizeof(uint32_t));
    rows->target = (const void *)ec_blob_bytes(reader, rows->edge_count, sizeof(uint32_t));
    rows->weight =
        has_weights ? (const void *)ec_blob_bytes(reader, rows->edge_count, sizeof(double)) : NULL;
}

/* Reads the edges of version 1 and builds rows from them. Returns false only for lack of memory;
 * damage is recorded in the reader. */
static bool read_edge_list(ec_blob_reader *reader, ec_edge_rows *rows, ec_error *error) {
    ec_graph graph = {.node_count = rows->node_count, .edge_count = rows->edge_count};
    graph.edges = ec_blob_array(reader, &graph.arena, graph.edge_count, sizeof(ec_edge));
    for (uint32_t i = 0; graph.edges && i < graph.edge_count; i++) {
        reader->damaged |= graph.edges[i].source >= graph.node_count;
    }
    bool ok = ec_arena_ok(&graph.arena, error);
    if (ok && !reader->damaged) {
        ok = ec_edge_rows_of(&graph, rows, error);
    }
    ec_graph_free(&graph);
    return ok;
}

bool ec_edge_rows_decode(ec_text blob, ec_thread_pool *pool, ec_edge_rows *rows, ec_error *error) {
    ec_blob_reader reader = ec_blob_open(blob, "ECGR", VERSION_FLAGGED_ROWS, pool);
    *rows = (ec_edge_rows){.node_count = ec_blob_get(&reader)};
    rows->edge_count = ec_blob_get(&reader);
    reader.damaged |=
        rows->node_count == 0 || rows->node_count > EC_MAX_NODES || rows->edge_count > EC_MAX_EDGES;
    const ec_unaligned_index *offsets =
        (const void *)ec_blob_bytes(&reader, rows->node_count + 1UL, sizeof(uint32_t));
    for (uint32_t node = 0; offsets && node < rows->node_count; node++) {
        reader.damaged |= offsets[node] > offsets[node + 1];
    }
    const char *bytes = ec_blob_bytes(&reader, offsets ? offsets[rows->node_count] : 0, 1);
    if (reader.version != VERSION_EDGE_LIST) {
        read_rows(&reader, rows);
    } else if (!read_edge_list(&reader, rows, error)) {
        return false;
    }
    rows->ids = (ec_node_ids){.start = offsets, .bytes = bytes};
    reader.damaged = reader.damaged || !is_well_formed(rows);
    return ec_blob_close(&reader, "graph", error) && offsets;
}

static bool copy_graph(const ec_edge_rows *rows, ec_graph *graph, ec_error *error) {
    const ec_unaligned_index *id_start = rows->ids.start;
    graph->is_directed = rows->is_directed;
    graph->is_signed = rows->is_signed;
    size_t nodes = graph->node_count = rows->node_count;
    graph->id_start = EC_ARRAY(&graph->arena, uint32_t, nodes + 1);
    graph->id_bytes = EC_ARRAY(&graph->arena, char, id_start[nodes]);
    graph->edges = EC_ARRAY(&graph->arena, ec_edge, rows->edge_count);
    if (!ec_arena_ok(&graph->arena, error)) {
        return false;
    }
    memcpy(graph->id_start, id_start, (nodes + 1) * sizeof *id_start);
    memcpy(graph->id_bytes, rows->ids.bytes, id_start[nodes]);
    for (uint32_t node = 0, edge = 0; node < nodes; node++) {
        for (; edge < rows->row_end[node]; edge++) {
            graph->edges[edge] = (ec_edge){
                .source = node, .target = rows->target[edge], .weight = ec_row_weight(rows, edge)};
        }
    }
    graph->edge_count = rows->edge_count;
    return true;
}

bool ec_graph_decode(ec_text blob, ec_graph *graph, ec_error *error) {
    *graph = (ec_graph){0};
    ec_edge_rows rows;
    bool ok = ec_edge_rows_decode(blob, NULL, &rows, error) && copy_graph(&rows, graph, error);
    ec_arena_free(&rows.arena);
    return ok;
}
