/* One level of the Leiden algorithm: the graph that a search currently works on. The first level is
 * the network itself. Each coarser level is an aggregate network in the sense of Traag, Waltman and
 * van Eck (2019), in which a node stands for a group of nodes of the level before.
 *
 * Throughout search/, a node's "label" is the number of its community, and an "arc" is an edge in
 * one direction. */
#ifndef EC_SEARCH_LEVEL_H
#define EC_SEARCH_LEVEL_H

#include "base/sort.h"
#include "objective/objective.h"

/* Adjacency lists ("rows"), with each edge in the rows of both its ends. Threads write rows
 * concurrently, so the rows lie in any order and each has its own start and end. Unlike the paper's
 * aggregate network, a level has no self-loops: no move can change the weight inside a node. */
typedef struct {
    uint32_t node_count;
    uint32_t arc_count;
    uint32_t *start; /* the arcs of node v are start[v] to end[v] - 1 */
    uint32_t *end;
    uint32_t *neighbor;  /* of each arc */
    float *weight;       /* of each arc; NULL if all are 1 */
    double *node_weight; /* the null model's weights of each node, such as its strength */
    uint32_t *size;      /* of each node, as limits.h counts it; NULL if all are 1 */
} ec_level;

/* Returns the first level. It borrows the arrays of the objective and its network, so it must not
 * be written to. */
static inline ec_level ec_level_of(const ec_objective *objective) {
    const ec_network *network = objective->network;
    return (ec_level){.node_count = network->node_count,
                      .arc_count = 2 * network->edge_count,
                      .start = network->row_start,
                      .end = network->row_start + 1,
                      .neighbor = network->neighbor,
                      .weight = network->float_weight,
                      .node_weight = (double *)objective->node_weight,
                      .size = (uint32_t *)objective->size};
}

static inline float ec_weight_at(const ec_level *level, size_t arc) {
    return level->weight ? level->weight[arc] : 1;
}

static inline uint32_t ec_degree(const ec_level *level, uint32_t node) {
    return level->end[node] - level->start[node];
}

static inline uint32_t ec_node_size(const ec_level *level, uint32_t node) {
    return level->size ? level->size[node] : 1;
}

/* Returns the edge weight within communities that is gained if `node` moves to `target`: its weight
 * to that community minus its weight to its own. For speed, the loop has no branch. */
static inline float ec_weight_gained(const ec_level *level, const uint32_t *label, uint32_t node,
                                     uint32_t target) {
    double weight_gained = 0;
    for (uint32_t arc = level->start[node]; arc < level->end[node]; arc++) {
        uint32_t other = label[level->neighbor[arc]];
        weight_gained +=
            (double)ec_weight_at(level, arc) * ((other == target) - (other == label[node]));
    }
    return (float)weight_gained;
}

enum {
    EC_PREFETCH_NODES = 24, /* how far ahead a loop over nodes prefetches */
    /* Links are listed until there are at least this many, and then summed. */
    EC_LINKS_AT_ONCE = 256,
    /* From this many nodes, an array over them is likely to miss the cache. */
    EC_MIN_UNCACHED_NODES = 100000
};

/* Prefetches the rows of nodes that will be visited soon. `upcoming` points at the current node in
 * a list, and EC_PREFETCH_NODES more entries must be readable after it. */
EC_PREFETCHER void ec_prefetch_rows(const ec_level *level, const uint32_t *upcoming) {
    __builtin_prefetch(&level->start[upcoming[EC_PREFETCH_NODES]]);
    __builtin_prefetch(&level->end[upcoming[EC_PREFETCH_NODES]]);
    __builtin_prefetch(&level->node_weight[upcoming[EC_PREFETCH_NODES]]);
    uint32_t first = level->start[upcoming[EC_PREFETCH_NODES / 2]];
    uint32_t end = level->end[upcoming[EC_PREFETCH_NODES / 2]];
    uint32_t arcs[] = {first, EC_MIN(first + 16, end), EC_MIN(first + 32, end), end};
    for (size_t i = 0; i < EC_COUNT(arcs); i++) {
        __builtin_prefetch(level->neighbor + arcs[i]);
        if (level->weight) {
            __builtin_prefetch(level->weight + arcs[i]);
        }
    }
}

/* A link from a node to a community: one arc, or a sum of arcs, with the label at its far end. */
typedef struct {
    uint32_t label;
    float weight;
} ec_community_link;

/* What ec_list_community_links found for one node. */
typedef struct {
    uint32_t count; /* of the links listed */
    float inside;   /* the node's weight to its own community, whose links are not listed */
    float outside;  /* its weight to other communities, which covers at least the listed links */
} ec_listed_links;

/* Writes to `links` one entry for each arc from `node` into another community. `links` must have
 * space for all of the node's arcs. If `parent_community` is not NULL, only neighbours in the
 * node's own parent community are listed.
 *
 * For speed, callers list the links of many nodes first and sum them by community afterwards: in a
 * single loop, each cache miss would wait for the one before. Also for speed, the loop does not
 * branch on a label, which could not be predicted. */
EC_INLINE ec_listed_links ec_list_community_links(const ec_level *level, const uint32_t *label,
                                                  const uint32_t *parent_community, uint32_t node,
                                                  ec_community_link *restrict links) {
    uint32_t own = label[node];
    uint32_t own_parent = parent_community ? parent_community[node] : 0;
    uint32_t inside = 0;
    size_t count = 0;
    ec_listed_links listed = {0};
    for (size_t arc = level->start[node], end = level->end[node]; arc < end; arc++) {
        uint32_t neighbor = level->neighbor[arc];
        ec_community_link link = {label[neighbor], ec_weight_at(level, arc)};
        bool is_inside = link.label == own;
        links[count] = link;
        count +=
            (size_t)!is_inside & (!parent_community || parent_community[neighbor] == own_parent);
        inside += is_inside;
        if (level->weight) {
            float share = ec_masked(link.weight, is_inside);
            listed.inside += share;
            listed.outside += link.weight - share;
        }
    }
    listed.count = (uint32_t)count;
    if (!level->weight) {
        listed.inside = (float)(parent_community ? inside : ec_degree(level, node) - count);
        listed.outside = (float)listed.count;
    }
    return listed;
}

#endif
