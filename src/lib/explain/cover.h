/* Overlapping communities (a cover), derived from a partition: each node may belong to several
 * communities. Direction and negative edges are ignored. */
#ifndef EC_EXPLAIN_COVER_H
#define EC_EXPLAIN_COVER_H

#include "graph/partition.h"

/* One node's membership of one community. */
typedef struct {
    uint32_t community;
    float edges; /* how many of the node's edges belong to the community; may be fractional */
    /* The weight of those edges. In a finished cover it is a share, and a node's shares sum to
     * 1. */
    double weight;
    double next_weight; /* accumulates `weight` for the next step of the fit */
} ec_affiliation;

typedef struct {
    ec_affiliation *affiliations; /* grouped by node, each node's strongest first */
    uint32_t *start;              /* for each node, the index of its first affiliation */
    uint32_t *count;              /* for each node, how many it has */
    ec_arena arena;
} ec_cover;

/* Fills *cover by fitting the link-community model of Ball, Karrer and Newman (2011), starting from
 * the partition, whose labels may be in any order. Returns false if memory runs out. The caller
 * frees cover->arena, whatever the outcome. */
bool ec_find_cover(const ec_network *network, const ec_partition *partition, ec_cover *cover,
                   ec_error *error);

#endif
