/* A graph's edges as compressed sparse rows, which is the form in which they are stored. Each
 * edge appears once: in the row of its lower-numbered end, or in a directed graph in the row of
 * its source. */
#ifndef EC_GRAPH_EDGE_ROWS_H
#define EC_GRAPH_EDGE_ROWS_H

#include "base/thread_pool.h"
#include "graph/graph.h"

/* The arrays may point straight into a blob, where they are not aligned. */
typedef uint32_t ec_unaligned_index __attribute__((aligned(1), may_alias));
typedef double ec_unaligned_weight __attribute__((aligned(1), may_alias));

/* The ids of a graph's nodes. That of node v runs from bytes[start[v]] up to bytes[start[v +
 * 1]]. */
typedef struct {
    const ec_unaligned_index *start;
    const char *bytes;
} ec_node_ids;

typedef struct {
    uint32_t node_count;
    uint32_t edge_count;
    const ec_unaligned_index *row_end; /* for each node, the index after its last edge */
    const ec_unaligned_index *target;  /* for each edge, its other end */
    const ec_unaligned_weight *weight; /* for each edge; NULL if all weights are 1 */
    bool is_directed;
    bool is_signed;
    ec_node_ids ids; /* set only by ec_edge_rows_decode */
    ec_arena arena;
} ec_edge_rows;

/* Builds the rows of a graph. The edges of an undirected graph may be in any order; each row
 * keeps that order, except that a self-loop comes first. The edges of a directed graph must be
 * in canonical order. Fails only for lack of memory. The caller frees rows->arena, even after a
 * failure. */
bool ec_edge_rows_of(const ec_graph *graph, ec_edge_rows *rows, ec_error *error);

/* Checks a graph's blob and makes rows that point into it, so the blob must outlive them. The
 * pool may be NULL. Fails if the blob is damaged or memory runs out. The caller frees
 * rows->arena, even after a failure. */
bool ec_edge_rows_decode(ec_text blob, ec_thread_pool *pool, ec_edge_rows *rows, ec_error *error);

/* Builds the undirected rows of a directed graph. The arcs u -> v and v -> u become one edge
 * with the sum of their weights, which may be 0. Fails only for lack of memory. The caller frees
 * rows->arena, even after a failure. */
bool ec_fold_arcs(const ec_edge_rows *arcs, ec_edge_rows *rows, ec_error *error);

/* Returns the index of the first edge in a node's row. */
static inline uint32_t ec_row_start(const ec_edge_rows *rows, uint32_t node) {
    return node > 0 ? rows->row_end[node - 1] : 0;
}

/* Returns the weight of the edge with this index. */
static inline double ec_row_weight(const ec_edge_rows *rows, uint32_t edge) {
    return rows->weight ? rows->weight[edge] : 1;
}

#endif
