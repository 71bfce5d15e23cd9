/* Collects the nodes and edges that a reader finds, in any order, and turns them into a graph in
 * canonical form. Until then, nodes are numbered in the order in which their ids first appeared. */
#ifndef EC_GRAPH_BUILDER_H
#define EC_GRAPH_BUILDER_H

#include "base/memory_account.h"
#include "base/thread_pool.h"
#include "graph/graph.h"

/* How parallel edges are merged: by adding their weights, or by keeping the largest. */
typedef enum {
    EC_DUPLICATES_SUM,
    EC_DUPLICATES_MAX
} ec_duplicates;

/* The caller zeroes a builder, and may then set its first three fields. */
typedef struct {
    ec_reservation *reservation; /* is charged for memory as the graph grows; may be NULL */
    ec_thread_pool *thread_pool; /* its idle cores help to sort; may be NULL */
    bool is_directed;
    size_t charged; /* bytes charged to the reservation so far */
    size_t calls;   /* to add a node or an edge */
    uint32_t node_count;
    uint32_t edge_count;
    ec_buffer id_bytes;       /* all ids, one after another */
    ec_buffer id_ends;        /* a uint32_t for each node: where its id ends in id_bytes */
    ec_buffer edges;          /* an array of ec_edge */
    struct ec_id_slot *slots; /* a hash table from id to node, with linear probing */
    size_t slot_count;        /* a power of two, or 0 before the first node */
    uint64_t hash_key;        /* the random key of the hash function */
    ec_arena slot_arena;
} ec_builder;

/* Sets *node to the node with this id, and adds the node if it is new. Fails if the id is too
 * long, there are too many nodes, or memory runs out. */
bool ec_builder_node(ec_builder *builder, ec_text id, uint32_t *node, ec_error *error);

/* Returns the node with this id, or EC_NONE. */
uint32_t ec_builder_find(const ec_builder *builder, ec_text id);

/* Prefetches the hash table slot of an id that will soon be looked up, so that the cache miss
 * overlaps with other work. */
void ec_builder_prefetch_id(const ec_builder *builder, ec_text id);

/* Returns a node's id. The text is valid until the next node is added. */
ec_text ec_builder_node_id(const ec_builder *builder, uint32_t node);

/* Adds an edge between existing nodes. Its weight must be finite; if it is 0, ec_builder_finish
 * drops the edge. Fails if there are too many edges or memory runs out. */
bool ec_builder_edge(ec_builder *builder, ec_edge edge, ec_error *error);

/* Returns the edges added so far, which the caller may change. Adding more may move them. */
static inline ec_edge *ec_builder_edges(const ec_builder *builder) {
    return (ec_edge *)(void *)builder->edges.data;
}

/* Returns space for `count` more edges, which the caller writes and then includes with
 * ec_builder_set_edge_count. Returns NULL if there would be too many edges or memory runs out. */
ec_edge *ec_builder_reserve_edges(ec_builder *builder, size_t count, ec_error *error);

/* Sets the number of edges to `count`. This either drops the last edges, or includes edges that
 * were written to the space from ec_builder_reserve_edges. */
void ec_builder_set_edge_count(ec_builder *builder, uint32_t count);

/* Charges in advance for `nodes` more nodes, so that a file that declares too many fails at
 * once. Fails if they would exceed EC_MAX_NODES or the memory available. */
bool ec_builder_charge_for_nodes(ec_builder *builder, uint64_t nodes, ec_error *error);

/* Renames all nodes by exchanging ids with `other`, which must have as many nodes. `builder`
 * keeps its edges, and `other` is then fit only to be freed. */
void ec_builder_swap_ids(ec_builder *builder, ec_builder *other);

/* Makes the canonical graph: sorts nodes and edges, merges parallel edges and drops those of
 * weight 0, with a warning for each kind of change. The builder's edges are consumed. Fails if
 * there are no nodes, the total weight is too large, memory runs out, or the reservation's
 * checkpoint fails. The caller frees both the builder and *graph, even after a failure. */
bool ec_builder_finish(ec_builder *builder, ec_duplicates duplicates, ec_graph *graph,
                       ec_warnings *warnings, ec_error *error);

/* Frees the builder's memory. It does not release the reservation. */
void ec_builder_free(ec_builder *builder);

#endif
