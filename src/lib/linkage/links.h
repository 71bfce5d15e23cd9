/* The graph of clusters while they merge: one link for each pair that an edge joins. A cluster is
 * named after one of its nodes, and a link after one of its edges. */
#ifndef EC_LINKAGE_LINKS_H
#define EC_LINKAGE_LINKS_H

#include "graph/network.h"

typedef struct {
    uint32_t end[2]; /* end[0] is EC_NONE once the link is gone */
    uint32_t key;    /* links merge in order of key, then of number */
    double weight;
} ec_link;

/* A cluster's links lie in a chain of segments, each what is left of one member's row. */
typedef struct {
    uint32_t segment_start;
    uint32_t segment_size;
    uint32_t next_segment;
    uint32_t first_segment;
    uint32_t length; /* of the chain, with links that may since have gone */
} ec_cluster;

/* One merge. The joined cluster goes on under the name `kept`. */
typedef struct {
    uint32_t kept;
    uint32_t absorbed;
    float height;
    double weight; /* between the two */
} ec_join;

typedef struct {
    const ec_network *network;
    const ec_edge *edges;
    ec_link *links;
    ec_cluster *clusters;
    uint32_t *first_halves; /* for each entry of the network's rows, 2 * link + side */
    uint32_t *halves;
    uint32_t *table;    /* finds the link between two clusters */
    uint32_t link_mask; /* an entry is a link's number, with some bits of its hash above */
    size_t table_size;
    size_t table_room;
} ec_links;

/* When a merge makes two links parallel, returns the one that stays. */
typedef uint32_t ec_link_choice(void *context, uint32_t staying, uint32_t moving);
typedef void ec_link_visitor(void *context, uint32_t link);

void ec_links_init(ec_links *graph, const ec_network *network, const ec_edge *edges,
                   ec_arena *arena);

/* Makes each node a cluster and each edge a link, with a key of 0. */
void ec_links_reset(ec_links *graph);

/* Merges a link's ends, at a cost in proportion to the shorter of their chains. */
ec_join ec_links_merge(ec_links *graph, uint32_t link, ec_link_choice *choose, void *context);
void ec_links_visit(ec_links *graph, uint32_t cluster, ec_link_visitor *visit, void *context);

static inline bool ec_link_is_gone(const ec_link *link) {
    return link->end[0] == EC_NONE;
}

static inline uint64_t ec_link_rank(const ec_links *graph, uint32_t link) {
    return (uint64_t)graph->links[link].key << 32 | link;
}

#endif
