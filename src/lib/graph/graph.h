/* A graph in canonical form, which does not depend on the order of the input. Nodes are numbered
 * in order of their ids: by length, then by bytes. Edges are sorted by source, then target. A
 * pair of nodes has at most one edge, or in a directed graph at most one in each direction.
 *
 * builder.h makes this form. Computations use ec_network (network.h), which is built from it. */
#ifndef EC_GRAPH_GRAPH_H
#define EC_GRAPH_GRAPH_H

#include "base/arena.h"
#include "base/buffer.h"

enum {
    EC_MAX_NODES = 50000000,
    EC_MAX_EDGES = 200000000,
    EC_MAX_ID_SIZE = 1024, /* of a node's id, in bytes */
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
    bool is_signed; /* some weight is negative */
    ec_arena arena;
} ec_graph;

/* The counts that are stored beside a graph, so that they are known without loading it. */
typedef struct {
    uint32_t node_count;
    uint32_t edge_count;
    uint32_t component_count;   /* connected components, ignoring direction */
    uint32_t largest_component; /* its number of nodes */
    double total_weight;
    bool is_directed;
    bool is_signed;
} ec_graph_summary;

/* Returns the id that the node had in the input. */
static inline ec_text ec_graph_node_id(const ec_graph *graph, uint32_t node) {
    return (ec_text){.data = graph->id_bytes + graph->id_start[node],
                     .size = graph->id_start[node + 1] - graph->id_start[node]};
}

/* Fills *summary, which includes finding the components. Fails only for lack of memory. */
bool ec_graph_summarize(const ec_graph *graph, ec_graph_summary *summary, ec_error *error);

/* Writes the graph's id: the SHA-256 of its canonical form, in hexadecimal. */
void ec_graph_hash(const ec_graph *graph, char id[EC_GRAPH_ID_SIZE]);

/* Replaces the contents of `blob` by the graph's stored form. Fails only for lack of memory. */
bool ec_graph_encode(const ec_graph *graph, ec_buffer *blob, ec_error *error);

/* Copies a graph out of its stored form. Fails if the blob is damaged or memory runs out. The
 * caller frees *graph, even after a failure. */
bool ec_graph_decode(ec_text blob, ec_graph *graph, ec_error *error);

/* Frees the graph's arrays. */
void ec_graph_free(ec_graph *graph);

#endif
