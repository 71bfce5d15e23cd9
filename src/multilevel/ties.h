/* A node's arcs by the label that they lead to. They are first listed, for many nodes at once, and
 * only then summed: in one loop each cache miss would wait for the one before. */
#ifndef EC_MULTILEVEL_TIES_H
#define EC_MULTILEVEL_TIES_H

#include "base/sort.h"
#include "multilevel/large_level.h"

enum {
    EC_TIES_AT_ONCE = 256,    /* and one node's more */
    EC_UNCACHED_FROM = 100000 /* labels */
};

typedef struct {
    uint32_t label;
    float weight;
} ec_tie;

typedef struct {
    uint32_t count;
    float inside; /* the weight to the node's own label, which is not listed */
    float outside;
} ec_listed_ties;

/* If there is a `fence`, only neighbours that have the node's label in it count. */
static inline ec_listed_ties ec_list_ties(const ec_large_level *level, const uint32_t *label,
                                          const uint32_t *fence, uint32_t node,
                                          ec_tie *restrict ties) {
    uint32_t own = label[node];
    uint32_t side = fence ? fence[node] : 0;
    uint32_t inside = 0;
    size_t count = 0;
    ec_listed_ties listed = {0};
    for (size_t arc = level->start[node], end = level->end[node]; arc < end; arc++) {
        uint32_t neighbor = level->neighbor[arc];
        ec_tie tie = {label[neighbor], ec_weight_at(level, (uint32_t)arc)};
        bool is_inside = tie.label == own;
        ties[count] = tie;
        count += (size_t)!is_inside & (!fence || fence[neighbor] == side);
        inside += is_inside;
        if (level->weight) {
            float share = ec_key_float(ec_float_key(tie.weight) & -(uint32_t)is_inside);
            listed.inside += share;
            listed.outside += tie.weight - share;
        }
    }
    listed.count = (uint32_t)count;
    return level->weight ? listed
                         : (ec_listed_ties){listed.count, (float)inside, (float)listed.count};
}

#endif
