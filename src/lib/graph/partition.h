/* A partition of a network's nodes into communities, and operations on arrays of labels.
 * objective/objective.h computes a partition's quality. */
#ifndef EC_GRAPH_PARTITION_H
#define EC_GRAPH_PARTITION_H

#include "graph/network.h"

#include <float.h>
#include <math.h>

typedef struct {
    uint32_t *label; /* each node's community, numbered from 0 in order of first node */
    uint32_t count;  /* the number of communities */
    double coverage; /* the fraction of the total weight that lies within communities */
    double expected; /* the fraction that the null model expects there */
} ec_partition;

/* Renumbers the labels in place, from 0 in order of first appearance, and returns how many there
 * are. For example, 7 7 2 7 5 becomes 0 0 1 0 2. The old labels must be below `bound`, and
 * `scratch` has `bound` entries. */
uint32_t ec_renumber(uint32_t *label, uint32_t node_count, uint32_t bound, uint32_t *scratch);

/* Copies a partition into `copy`, whose label array must already be allocated. */
void ec_partition_copy(ec_partition *copy, const ec_partition *partition, uint32_t node_count);

/* Lists the nodes of each community in ascending order: those with label c are members[start[c]]
 * up to, but not including, members[start[c + 1]]. Labels must be below `count`, and `start` has
 * count + 1 entries. */
void ec_list_members(const uint32_t *label, uint32_t node_count, uint32_t count, uint32_t *start,
                     uint32_t *members);

#endif
