/* The rule and the working state of a linkage, which its two algorithms share. */
#ifndef EC_LINKAGE_STATE_H
#define EC_LINKAGE_STATE_H

#include "linkage/distance.h"
#include "linkage/linkage_rounds.h"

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
    bool in_rounds;
} ec_linkage_rule;

/* One thread's room for clustering, reused from dimension to dimension. */
typedef struct {
    ec_linkage_rule rule;
    ec_rounds rounds; /* or else the next four */
    ec_distances distances;
    ec_links graph;
    uint64_t *order;
    uint64_t *spare;
    ec_join *joins; /* the outcome: one for each node that is not the last of its component */
    uint32_t join_count;
    ec_arena arena;
} ec_linkage;

#endif
