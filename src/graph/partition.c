#include "graph/partition.h"

#include <string.h>

void ec_partition_measure(ec_partition *partition, const ec_network *network, double *scratch) {
    const uint32_t *label = partition->label;
    partition->coverage = 0;
    partition->expected = 0;
    if (network->total_strength == 0) {
        return;
    }
    double crossing = 0;
    for (uint32_t i = 0; i < network->edge_count; i++) {
        ec_edge edge = network->edges[i];
        crossing += edge.weight * (label[edge.source] != label[edge.target]);
    }
    memset(scratch, 0, partition->count * sizeof *scratch);
    for (uint32_t node = 0; node < network->node_count; node++) {
        scratch[label[node]] += network->strength[node];
    }
    for (uint32_t community = 0; community < partition->count; community++) {
        double share = scratch[community] / network->total_strength;
        partition->expected += share * share;
    }
    partition->coverage = 1 - 2 * crossing / network->total_strength;
}

void ec_partition_copy(ec_partition *copy, const ec_partition *partition, uint32_t node_count) {
    uint32_t *label = memcpy(copy->label, partition->label, node_count * sizeof *label);
    *copy = *partition;
    copy->label = label;
}

void ec_list_members(const uint32_t *label, uint32_t node_count, uint32_t count, uint32_t *start,
                     uint32_t *members) {
    memset(start, 0, (count + 1) * sizeof *start);
    for (uint32_t node = 0; node < node_count; node++) {
        start[label[node]]++;
    }
    for (uint32_t i = 0; i < count; i++) {
        start[i + 1] += start[i];
    }
    for (uint32_t node = node_count; node-- > 0;) {
        members[--start[label[node]]] = node;
    }
}
