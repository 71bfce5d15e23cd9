/* The graph that a search works on, where a node may stand for a group of nodes. */
#ifndef EC_SEARCH_LEVEL_H
#define EC_SEARCH_LEVEL_H

#include "base/sort.h"
#include "objective/objective.h"

/* Threads write rows side by side, so they lie in any order. The weight inside a node is left out,
 * since no move can change it. */
typedef struct {
    uint32_t node_count;
    uint32_t arc_count;
    uint32_t *start; /* of each node's row */
    uint32_t *end;
    uint32_t *neighbor;
    float *weight; /* NULL where all are 1 */
    double *node_weight;
    uint32_t *size; /* in nodes of the first level; NULL where all are 1 */
} ec_level;

/* Borrows the network's rows, and must not be written to. */
static inline ec_level ec_level_of(const ec_objective *objective) {
    const ec_network *network = objective->network;
    return (ec_level){.node_count = network->node_count,
                      .arc_count = 2 * network->edge_count,
                      .start = network->row_start,
                      .end = network->row_start + 1,
                      .neighbor = network->neighbor,
                      .weight = network->single_weight,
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

/* A node's weight to the target, less that to its own label. It has no branch to mispredict. */
static inline float ec_lead_of(const ec_level *level, const uint32_t *label, uint32_t node,
                               uint32_t target) {
    double lead = 0;
    for (uint32_t arc = level->start[node]; arc < level->end[node]; arc++) {
        uint32_t other = label[level->neighbor[arc]];
        lead += (double)ec_weight_at(level, arc) * ((other == target) - (other == label[node]));
    }
    return (float)lead;
}

enum {
    EC_NODES_AHEAD = 24,
    EC_TIES_AT_ONCE = 256,    /* and one node's more */
    EC_UNCACHED_FROM = 100000 /* nodes */
};

/* Starts loading the rows of the nodes soon to be visited; `upcoming` has EC_NODES_AHEAD more. */
EC_PREFETCHER void ec_prefetch_rows(const ec_level *level, const uint32_t *upcoming) {
    __builtin_prefetch(&level->start[upcoming[EC_NODES_AHEAD]]);
    __builtin_prefetch(&level->end[upcoming[EC_NODES_AHEAD]]);
    __builtin_prefetch(&level->node_weight[upcoming[EC_NODES_AHEAD]]);
    uint32_t first = level->start[upcoming[EC_NODES_AHEAD / 2]];
    uint32_t end = level->end[upcoming[EC_NODES_AHEAD / 2]];
    uint32_t arcs[] = {first, EC_MIN(first + 16, end), EC_MIN(first + 32, end), end};
    for (size_t i = 0; i < EC_COUNT(arcs); i++) {
        __builtin_prefetch(level->neighbor + arcs[i]);
        if (level->weight) {
            __builtin_prefetch(level->weight + arcs[i]);
        }
    }
}

/* An arc, by the label that it leads to. */
typedef struct {
    uint32_t label;
    float weight;
} ec_community_link;

typedef struct {
    uint32_t count;
    float inside; /* the weight to the node's own label, which is not listed */
    float outside;
} ec_listed_links;

/* Ties are first listed, for many nodes at once, and only then summed: in one loop each cache miss
 * would wait for the one before. It has no branch on a label, which could not be predicted. If
 * there is a `fence`, only neighbours that have the node's label in it count. */
EC_INLINE ec_listed_links ec_list_community_links(const ec_level *level, const uint32_t *label,
                                                  const uint32_t *parent_community, uint32_t node,
                                                  ec_community_link *restrict ties) {
    uint32_t own = label[node];
    uint32_t side = parent_community ? parent_community[node] : 0;
    uint32_t inside = 0;
    size_t count = 0;
    ec_listed_links listed = {0};
    for (size_t arc = level->start[node], end = level->end[node]; arc < end; arc++) {
        uint32_t neighbor = level->neighbor[arc];
        ec_community_link tie = {label[neighbor], ec_weight_at(level, arc)};
        bool is_inside = tie.label == own;
        ties[count] = tie;
        count += (size_t)!is_inside & (!parent_community || parent_community[neighbor] == side);
        inside += is_inside;
        if (level->weight) {
            float share = ec_masked(tie.weight, is_inside);
            listed.inside += share;
            listed.outside += tie.weight - share;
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
