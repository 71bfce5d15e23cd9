#include "graph/partition.h"

#include <string.h>

uint32_t ec_renumber(uint32_t *label, uint32_t node_count, uint32_t bound, uint32_t *scratch) {
    uint32_t *number = memset(scratch, 0xFF, bound * sizeof *number);
    uint32_t used = 0;
    for (uint32_t node = 0; node < node_count; node++) {
        /* The body has no branch, for speed. */
        uint32_t known = number[label[node]];
        uint32_t given = known == EC_NONE ? used : known;
        used += known == EC_NONE;
        number[label[node]] = given;
        label[node] = given;
    }
    return used;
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
