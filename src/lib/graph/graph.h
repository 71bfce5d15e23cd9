/* A graph in canonical form: ids in order of length, then bytes; one edge a pair, or if it
 * is directed one each way, in order. */
#ifndef EC_GRAPH_GRAPH_H
#define EC_GRAPH_GRAPH_H

#include "base/arena.h"
#include "base/buffer.h"

enum {
    EC_MAX_NODES = 50000000,
    EC_MAX_EDGES = 200000000,
    EC_MAX_ID_SIZE = 1024,
    EC_GRAPH_ID_SIZE = 65, /* a SHA-256 in hex, and a terminator */
};

typedef struct {
    uint32_t source; /* at most `target`, unless the graph is directed */
    uint32_t target;
    double weight; /* finite and not 0; positive, unless the graph is signed */
} ec_edge;

typedef struct {
    uint32_t node_count;
    uint32_t edge_count;
    uint32_t *id_start; /* node_count + 1 offsets into id_bytes */
    char *id_bytes;
    ec_edge *edges;
    bool is_directed;
    bool is_signed; /* it has a negative weight */
    ec_arena arena;
} ec_graph;

/* What is known of a graph without loading it. */
typedef struct {
    uint32_t node_count;
    uint32_t edge_count;
    uint32_t component_count;
    uint32_t largest_component; /* in nodes */
    double total_weight;
    bool is_directed;
    bool is_signed;
} ec_graph_summary;

static inline ec_text ec_graph_node_id(const ec_graph *graph, uint32_t node) {
    return (ec_text){graph->id_bytes + graph->id_start[node],
                     graph->id_start[node + 1] - graph->id_start[node]};
}

bool ec_graph_summarize(const ec_graph *graph, ec_graph_summary *summary, ec_error *error);
void ec_graph_hash(const ec_graph *graph, char id[EC_GRAPH_ID_SIZE]);
bool ec_graph_encode(const ec_graph *graph, ec_buffer *blob, ec_error *error);

/* The caller frees *graph, whatever the outcome. */
bool ec_graph_decode(ec_text blob, ec_graph *graph, ec_error *error);
void ec_graph_free(ec_graph *graph);

#endif
