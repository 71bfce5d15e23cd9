/* The communities of each node, where a partition allows it only one. Direction has no say, and
 * only positive weights do. */
#ifndef EC_EXPLAIN_COVER_H
#define EC_EXPLAIN_COVER_H

#include "graph/partition.h"

typedef struct {
    uint32_t community;
    float edges;   /* how many of the node's belong to it */
    double weight; /* theirs; in the end, as a share of all that the node keeps */
    double next;
} ec_affiliation;

typedef struct {
    ec_affiliation *affiliations; /* each node's strongest first */
    uint32_t *start;              /* for each node, like the next */
    uint32_t *count;
    ec_arena arena;
} ec_cover;

/* The labels may be in any order. The caller frees the arena, whatever the outcome. */
bool ec_find_cover(const ec_network *network, const ec_partition *partition, ec_cover *cover,
                   ec_error *error);

#endif
