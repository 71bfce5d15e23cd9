#include "graph/graph.h"

#include "base/crypto.h"
#include "graph/union_find.h"

enum {
    PART_COUNT = 6
};

_Static_assert(sizeof(ec_edge) == 16, "edges are hashed as they lie in memory");

/* Lists the bytes that are hashed. Any change here changes the id of every graph. */
static void list_parts(const ec_graph *graph, ec_text parts[PART_COUNT]) {
    parts[0] = (ec_text){(const char *)&graph->node_count, sizeof graph->node_count};
    parts[1] = (ec_text){(const char *)&graph->edge_count, sizeof graph->edge_count};
    parts[2] = (ec_text){(const char *)graph->id_start, (graph->node_count + 1) * sizeof(uint32_t)};
    parts[3] = (ec_text){graph->id_bytes, graph->id_start[graph->node_count]};
    parts[4] = (ec_text){(const char *)graph->edges, graph->edge_count * sizeof(ec_edge)};
    parts[5] = ec_text_of(graph->is_directed ? "directed" : "");
}

void ec_graph_hash(const ec_graph *graph, char id[EC_GRAPH_ID_SIZE]) {
    ec_text parts[PART_COUNT];
    list_parts(graph, parts);
    uint8_t digest[EC_DIGEST_SIZE];
    ec_digest(parts, PART_COUNT, digest);
    ec_hex(digest, sizeof digest, id);
}

bool ec_graph_summarize(const ec_graph *graph, ec_graph_summary *summary, ec_error *error) {
    ec_arena arena = {0};
    uint32_t *parent = EC_ARRAY(&arena, uint32_t, graph->node_count);
    uint32_t *size = EC_ARRAY(&arena, uint32_t, graph->node_count);
    bool ok = ec_arena_ok(&arena, error);
    if (ok) {
        *summary = (ec_graph_summary){.node_count = graph->node_count,
                                      .edge_count = graph->edge_count,
                                      .is_directed = graph->is_directed,
                                      .is_signed = graph->is_signed};
        ec_fill_identity(parent, graph->node_count);
        for (uint32_t i = 0; i < graph->edge_count; i++) {
            ec_unite(parent, graph->edges[i].source, graph->edges[i].target);
            summary->total_weight += graph->edges[i].weight;
        }
        for (uint32_t node = 0; node < graph->node_count; node++) {
            uint32_t members = ++size[ec_find_root(parent, node)];
            if (members == 1) {
                summary->component_count++;
            }
            summary->largest_component = EC_MAX(summary->largest_component, members);
        }
    }
    ec_arena_free(&arena);
    return ok;
}

void ec_graph_free(ec_graph *graph) {
    ec_arena_free(&graph->arena);
}
