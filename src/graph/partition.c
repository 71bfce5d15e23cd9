#include "graph/partition.h"

#include <string.h>

enum {
    ROWS_PER_SUM = 8192
};

/* From both ends of each edge. */
static double crossing_weight(const ec_network *network, const uint32_t *label, uint32_t first,
                              uint32_t end) {
    double weight = 0;
    size_t count = 0;
    for (uint32_t node = first, arc = network->row_start[first]; node < end; node++) {
        for (; network->weight && arc < network->row_start[node + 1]; arc++) {
            weight += network->weight[arc] * (label[network->neighbor[arc]] != label[node]);
        }
        for (; arc < network->row_start[node + 1]; arc++) {
            count += label[network->neighbor[arc]] != label[node];
        }
    }
    return weight + (double)count;
}

static void finish_measure(ec_partition *partition, const ec_network *network, double crossing,
                           double *strength) {
    partition->coverage = 0;
    partition->expected = 0;
    if (network->total_strength == 0) {
        return;
    }
    memset(strength, 0, partition->count * sizeof *strength);
    for (uint32_t node = 0; node < network->node_count; node++) {
        strength[partition->label[node]] += network->strength[node];
    }
    for (uint32_t community = 0; community < partition->count; community++) {
        double share = strength[community] / network->total_strength;
        partition->expected += share * share;
    }
    partition->coverage = 1 - crossing / network->total_strength;
}

void ec_partition_measure(ec_partition *partition, const ec_network *network, double *scratch) {
    const uint32_t *label = partition->label;
    double crossing = 0;
    for (uint32_t first = 0; first < network->node_count; first += ROWS_PER_SUM) {
        crossing += crossing_weight(network, label, first,
                                    EC_MIN(first + ROWS_PER_SUM, network->node_count));
    }
    finish_measure(partition, network, crossing, scratch);
}

typedef struct {
    const ec_network *network;
    const uint32_t *label;
    double *sums;
} crossing_loop;

static void sum_crossing(void *context, uint32_t first, uint32_t end, size_t slot) {
    (void)slot;
    const crossing_loop *loop = context;
    loop->sums[first / ROWS_PER_SUM] = crossing_weight(loop->network, loop->label, first, end);
}

bool ec_partition_measure_in_parallel(ec_partition *partition, const ec_network *network,
                                      ec_task *task, ec_error *error) {
    ec_arena arena = {0};
    size_t parts = ec_divide_up(network->node_count, ROWS_PER_SUM);
    crossing_loop loop = {network, partition->label, EC_ARRAY(&arena, double, parts)};
    double *scratch = EC_ARRAY(&arena, double, partition->count);
    bool ok =
        ec_arena_ok(&arena, error) &&
        ec_parallel_ranges(task, network->node_count, ROWS_PER_SUM, sum_crossing, &loop, error);
    if (ok) {
        double crossing = 0;
        for (size_t part = 0; part < parts; part++) {
            crossing += loop.sums[part];
        }
        finish_measure(partition, network, crossing, scratch);
    }
    ec_arena_free(&arena);
    return ok;
}

uint32_t ec_renumber(uint32_t *label, uint32_t node_count, uint32_t bound, uint32_t *scratch) {
    uint32_t *number = memset(scratch, 0xFF, bound * sizeof *number);
    uint32_t used = 0;
    for (uint32_t node = 0; node < node_count; node++) {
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
