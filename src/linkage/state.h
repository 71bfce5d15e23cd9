/* The rule and the working state of a linkage, which its two algorithms share. */
#ifndef EC_LINKAGE_STATE_H
#define EC_LINKAGE_STATE_H

#include "linkage/distance.h"
#include "linkage/links.h"

#include "base/sort.h"

typedef enum {
    EC_COMPLETE,
    EC_SINGLE,
    EC_AVERAGE,
    EC_CENTROID
} ec_linkage_kind;
typedef enum {
    EC_PAIRS_LINKED,
    EC_PAIRS_ALL
} ec_pairs;

/* The largest component that EC_PAIRS_ALL takes, since it holds a distance for each pair. */
enum {
    EC_ALL_PAIRS_LIMIT = 4000
};

typedef struct {
    ec_linkage_kind kind;
    ec_pairs pairs;
} ec_linkage_rule;

/* One thread's room for clustering, reused from dimension to dimension. */
typedef struct {
    ec_linkage_rule rule;
    ec_distances distances;
    ec_links graph;
    uint64_t *order;
    uint64_t *spare;
    const uint32_t *groups;
    ec_join *joins; /* the outcome: one for each node that is not the last of its component */
    uint32_t join_count;
    ec_arena arena;
} ec_linkage;

#define EC_BETWEEN_GROUPS 0x80000000U

/* A key is a float's bits, with the sign marking a link between groups. */
static inline uint32_t ec_linkage_key(const ec_linkage *linkage, const ec_link *link,
                                      float measure) {
    const uint32_t *groups = linkage->groups;
    bool between = groups && groups[link->end[0]] != groups[link->end[1]];
    return ec_float_key(measure) | (between ? EC_BETWEEN_GROUPS : 0);
}

#endif
