/* Partitions, and their modularity: Q = sum of (e_ii - resolution * a_i^2). */
#ifndef EC_GRAPH_PARTITION_H
#define EC_GRAPH_PARTITION_H

#include "graph/network.h"

#include <math.h>

typedef struct {
    uint32_t *label; /* from 0, in order of each community's first node */
    uint32_t count;
    double coverage; /* the sum of e_ii: the share of the weight that lies within communities */
    double expected; /* the sum of a_i^2: the share that would, by chance */
} ec_partition;

/* Fills coverage and expected; equal partitions get equal bits. `scratch` has room for a value a
 * community. Without edges both are 0. */
void ec_partition_measure(ec_partition *partition, const ec_network *network, double *scratch);

bool ec_partition_measure_in_parallel(ec_partition *partition, const ec_network *network,
                                      ec_task *task, ec_error *error);

/* Numbers the labels from 0 in order of their first node, and returns how many there are. They are
 * below `bound`, and `scratch` has room for as many. */
uint32_t ec_renumber(uint32_t *label, uint32_t node_count, uint32_t bound, uint32_t *scratch);

void ec_partition_copy(ec_partition *copy, const ec_partition *partition, uint32_t node_count);

/* Sorts the nodes by label, which are below `count`. Those of label i run from start[i] to start[i
 * + 1]. */
void ec_list_members(const uint32_t *label, uint32_t node_count, uint32_t count, uint32_t *start,
                     uint32_t *members);

static inline double ec_modularity(const ec_partition *partition, double resolution) {
    return partition->coverage - resolution * partition->expected;
}

/* Differences below this are rounding, and count as ties. */
#define EC_MODULARITY_GRAIN 1e-12

/* Modularity on a grid, which makes ties transitive. */
static inline double ec_partition_score(const ec_partition *partition, double resolution) {
    return round(ec_modularity(partition, resolution) / fmax(resolution, 1) / EC_MODULARITY_GRAIN);
}

#endif
