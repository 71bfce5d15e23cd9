/* Partitions of a network's nodes. An objective measures them. */
#ifndef EC_GRAPH_PARTITION_H
#define EC_GRAPH_PARTITION_H

#include "graph/network.h"

#include <float.h>
#include <math.h>

typedef struct {
    uint32_t *label; /* from 0, in order of each community's first node */
    uint32_t count;
    double coverage; /* the share of the weight that lies within communities */
    double expected; /* the share that would, by chance */
} ec_partition;

/* Numbers the labels from 0 in order of their first node, and returns how many there are. They are
 * below `bound`, and `scratch` has room for as many. */
uint32_t ec_renumber(uint32_t *label, uint32_t node_count, uint32_t bound, uint32_t *scratch);

void ec_partition_copy(ec_partition *copy, const ec_partition *partition, uint32_t node_count);

/* Sorts the nodes by label, which are below `count`. Those of label i run from start[i] to start[i
 * + 1]. */
void ec_list_members(const uint32_t *label, uint32_t node_count, uint32_t count, uint32_t *start,
                     uint32_t *members);

#endif
