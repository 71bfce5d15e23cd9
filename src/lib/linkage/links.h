/* The graph of clusters during agglomerative clustering. It has one link for each pair of clusters
 * that at least one edge connects. A cluster is identified by the number of one of its nodes, and a
 * link by the number of one of its edges. */
#ifndef EC_LINKAGE_LINKS_H
#define EC_LINKAGE_LINKS_H

#include "graph/network.h"

typedef struct {
    uint32_t end[2]; /* its two clusters; end[0] is EC_NONE once the link is gone */
    uint32_t key;    /* set by the caller: the ec_float_key of the height of its merge */
    double weight;   /* the total of its edges */
} ec_link;

/* A cluster's links are stored in a linked list of segments. Each node owns one segment, which
 * holds what is left of its row in `halves`. The first three fields describe the node's segment,
 * and the last two the cluster that the node identifies. */
typedef struct {
    uint32_t segment_start; /* an index into `halves` */
    uint32_t segment_size;
    uint32_t next_segment; /* the node that owns it, or EC_NONE */
    uint32_t first_segment;
    uint32_t length; /* links in all its segments, counting some that are gone */
} ec_cluster;

/* A join records the merge of two clusters, each identified by one of its nodes. The merged cluster
 * is identified by `kept` from then on. dendrogram.h turns a list of joins into a numbered tree. */
typedef struct {
    uint32_t kept;
    uint32_t absorbed;
    float height;
    double weight; /* of the edges between the two clusters */
} ec_join;

/* A half is one end of a link, encoded as 2 * link + side, where `side` indexes the link's
 * `end`. */
typedef struct {
    const ec_network *network;
    const ec_edge *edges;
    ec_link *links;
    ec_cluster *clusters;
    uint32_t *initial_halves; /* the contents of `halves` before any merge */
    uint32_t *halves;         /* the segments, laid out like the network's rows */
    uint32_t *table;          /* a hash table from a pair of clusters to their link */
    /* The bits of an entry that hold the link; the rest are from its hash. */
    uint32_t link_mask;
    size_t table_size;
    size_t insertions_left; /* before the table is rebuilt */
    uint32_t first_unmoved; /* the kept cluster's first segment before the last merge */
} ec_links;

/* Called when a merge makes two links parallel: `staying` is the kept cluster's link and `moving`
 * the absorbed cluster's, to the same neighbour. Both already have the summed weight. Returns the
 * one to keep. */
typedef uint32_t ec_link_choice(void *context, uint32_t staying, uint32_t moving);
typedef void ec_link_visitor(void *context, uint32_t link);

/* Allocates the graph for a network whose edges are `edges`, from ec_list_edges. The caller checks
 * the arena for failure, and calls ec_links_reset before the first merge. */
void ec_links_init(ec_links *graph, const ec_network *network, const ec_edge *edges,
                   ec_arena *arena);

/* Makes each node a cluster and each edge a link, with a key of 0. */
void ec_links_reset(ec_links *graph);

/* Merges the two clusters of a link, and returns the join. The cluster with fewer links is
 * absorbed, and the cost is proportional to its links. `choose` is called for each pair that become
 * parallel. */
ec_join ec_links_merge(ec_links *graph, uint32_t link, ec_link_choice *choose, void *context);

/* Calls `visit` for each link of a cluster, and drops the links that are gone from its segments. */
void ec_links_visit(ec_links *graph, uint32_t cluster, ec_link_visitor *visit, void *context);

/* Calls `visit` for each link that the last merge moved to `cluster`, which that merge kept. */
void ec_links_visit_moved(ec_links *graph, uint32_t cluster, ec_link_visitor *visit, void *context);

static inline bool ec_link_is_gone(const ec_link *link) {
    return link->end[0] == EC_NONE;
}

/* Returns an integer that orders links for merging: by key, and then by number. */
static inline uint64_t ec_link_rank(const ec_links *graph, uint32_t link) {
    return (uint64_t)graph->links[link].key << 32 | link;
}

#endif
