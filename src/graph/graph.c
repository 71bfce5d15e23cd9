#include "graph/graph.h"

#include "base/blob.h"
#include "base/crypto.h"
#include "graph/union_find.h"

#include <math.h>

enum {
    BLOB_VERSION = 1,
    PART_COUNT = 5
};

_Static_assert(sizeof(ec_edge) == 16, "edges are stored as they lie in memory");

/* The canonical form, which is both hashed and stored. Changing it changes every graph id. */
static void list_parts(const ec_graph *graph, ec_text parts[PART_COUNT]) {
    parts[0] = (ec_text){(const char *)&graph->node_count, sizeof graph->node_count};
    parts[1] = (ec_text){(const char *)&graph->edge_count, sizeof graph->edge_count};
    parts[2] = (ec_text){(const char *)graph->id_start, (graph->node_count + 1) * sizeof(uint32_t)};
    parts[3] = (ec_text){graph->id_bytes, graph->id_start[graph->node_count]};
    parts[4] = (ec_text){(const char *)graph->edges, graph->edge_count * sizeof(ec_edge)};
}

void ec_graph_hash(const ec_graph *graph, char id[EC_GRAPH_ID_SIZE]) {
    ec_text parts[PART_COUNT];
    list_parts(graph, parts);
    uint8_t digest[EC_DIGEST_SIZE];
    ec_digest(parts, PART_COUNT, digest);
    ec_hex(digest, sizeof digest, id);
}

bool ec_graph_encode(const ec_graph *graph, ec_buffer *blob, ec_error *error) {
    ec_text parts[PART_COUNT];
    list_parts(graph, parts);
    ec_blob_begin(blob, "ECGR", BLOB_VERSION);
    for (size_t i = 0; i < PART_COUNT; i++) {
        ec_buffer_append(blob, parts[i].data, parts[i].size);
    }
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

bool ec_graph_decode(ec_text blob, ec_graph *graph, ec_error *error) {
    *graph = (ec_graph){0};
    ec_arena *arena = &graph->arena;
    ec_blob_reader reader = ec_blob_open(blob, "ECGR", BLOB_VERSION);
    graph->node_count = ec_blob_get(&reader);
    graph->edge_count = ec_blob_get(&reader);
    graph->id_start = ec_blob_array(&reader, arena, graph->node_count + 1UL, sizeof(uint32_t));
    if (graph->id_start) {
        graph->id_bytes = ec_blob_array(&reader, arena, graph->id_start[graph->node_count], 1);
        graph->edges = ec_blob_array(&reader, arena, graph->edge_count, sizeof(ec_edge));
    }
    reader.damaged = !graph->id_start || !graph->edges || !is_well_formed(graph);
    return ec_arena_ok(arena, error) && ec_blob_close(&reader, "graph", error);
}

bool ec_graph_summarize(const ec_graph *graph, ec_graph_summary *summary, ec_error *error) {
    ec_arena arena = {0};
    uint32_t *parent = EC_ARRAY(&arena, uint32_t, graph->node_count);
    uint32_t *size = EC_ARRAY(&arena, uint32_t, graph->node_count);
    bool ok = ec_arena_ok(&arena, error);
    if (ok) {
        *summary = (ec_graph_summary){graph->node_count, graph->edge_count, 0, 0, 0};
        ec_fill_identity(parent, graph->node_count);
        for (uint32_t i = 0; i < graph->edge_count; i++) {
            ec_unite(parent, graph->edges[i].source, graph->edges[i].target);
            summary->total_weight += graph->edges[i].weight;
        }
        for (uint32_t node = 0; node < graph->node_count; node++) {
            uint32_t members = ++size[ec_find_root(parent, node)];
            summary->component_count += members == 1;
            summary->largest_component = EC_MAX(summary->largest_component, members);
        }
    }
    ec_arena_free(&arena);
    return ok;
}

void ec_graph_free(ec_graph *graph) {
    ec_arena_free(&graph->arena);
}
