/* Collects nodes and edges in any order, and puts them in canonical form. */
#ifndef EC_GRAPH_BUILDER_H
#define EC_GRAPH_BUILDER_H

#include "base/memory_account.h"
#include "base/thread_pool.h"
#include "graph/graph.h"

typedef enum {
    EC_DUPLICATES_SUM,
    EC_DUPLICATES_MAX
} ec_duplicates;

/* Starts zeroed but for `reservation`, which is charged as the graph grows and may be NULL. */
typedef struct {
    ec_reservation *reservation;
    ec_thread_pool *thread_pool; /* whose idle cores help, or NULL */
    bool is_directed;
    size_t charged;
    uint32_t node_count;
    uint32_t edge_count;
    ec_buffer id_bytes;
    ec_buffer id_ends;        /* uint32_t */
    ec_buffer edges;          /* ec_edge */
    struct ec_id_slot *slots; /* open addressing */
    size_t slot_count;
    uint64_t hash_key;
    ec_arena slot_arena;
} ec_builder;

/* Finds the node with this id, adding it if it is new. */
bool ec_builder_node(ec_builder *builder, ec_text id, uint32_t *node, ec_error *error);

/* The node with this id, or EC_NONE. */
uint32_t ec_builder_find(const ec_builder *builder, ec_text id);

/* Says that this id will soon be looked up, so that its cache miss overlaps other work. */
void ec_builder_expect(const ec_builder *builder, ec_text id);
ec_text ec_builder_node_id(const ec_builder *builder, uint32_t node);

/* The weight is finite; 0 stands for no link. */
bool ec_builder_edge(ec_builder *builder, ec_edge edge, ec_error *error);

static inline ec_edge *ec_builder_edges(const ec_builder *builder) {
    return (ec_edge *)(void *)builder->edges.data;
}

/* Room for so many more, or NULL. */
ec_edge *ec_builder_reserve_edges(ec_builder *builder, size_t count, ec_error *error);

/* Keeps the first `count`, which may lie in that room. */
void ec_builder_keep_edges(ec_builder *builder, uint32_t count);

/* Fails at once if so many more nodes would be past a limit. */
bool ec_builder_check_node_limit(ec_builder *builder, uint64_t nodes, ec_error *error);

/* Gives the nodes the ids of another builder that has as many, and that one theirs. */
void ec_builder_swap_ids(ec_builder *builder, ec_builder *other);

/* The caller frees both the builder and *graph, whatever the outcome. */
bool ec_builder_finish(ec_builder *builder, ec_duplicates duplicates, ec_graph *graph,
                       ec_warnings *warnings, ec_error *error);
void ec_builder_free(ec_builder *builder);

#endif
