/* A graph's edges in the form that is stored: each once, in the row of its lower end, or
 * if the graph is directed of its source. */
#ifndef EC_GRAPH_EDGE_ROWS_H
#define EC_GRAPH_EDGE_ROWS_H

#include "base/thread_pool.h"
#include "graph/graph.h"

/* They may lie within a blob. */
typedef uint32_t ec_unaligned_index __attribute__((aligned(1), may_alias));
typedef double ec_unaligned_weight __attribute__((aligned(1), may_alias));

typedef struct {
    const ec_unaligned_index *start;
    const char *bytes;
} ec_node_ids;

typedef struct {
    uint32_t node_count;
    uint32_t edge_count;
    const ec_unaligned_index *row_end;
    const ec_unaligned_index *target;
    const ec_unaligned_weight *weight; /* NULL where all are 1 */
    bool is_directed;
    bool is_signed;
    ec_node_ids ids; /* only from a blob */
    ec_arena arena;
} ec_edge_rows;

/* The edges may be in any order. A row keeps it, but for a self-loop, which comes first; those of a
 * directed graph must be in canonical order. The caller frees the arena, whatever the outcome, here
 * and in the next. */
bool ec_edge_rows_of(const ec_graph *graph, ec_edge_rows *rows, ec_error *error);

/* From a graph's blob, which must outlive them. The pool may be NULL. */
bool ec_edge_rows_decode(ec_text blob, ec_thread_pool *pool, ec_edge_rows *rows, ec_error *error);

/* Makes one undirected edge of a pair's arcs, with the sum of their weights, which may be 0. */
bool ec_fold_arcs(const ec_edge_rows *arcs, ec_edge_rows *rows, ec_error *error);

static inline uint32_t ec_row_start(const ec_edge_rows *rows, uint32_t node) {
    return node > 0 ? rows->row_end[node - 1] : 0;
}

static inline double ec_row_weight(const ec_edge_rows *rows, uint32_t edge) {
    return rows->weight ? rows->weight[edge] : 1;
}

#endif
