#include "linkage/weighing.h"

enum {
    CHECK_EVERY = 1 << 14
};

/* Disjoint sets, united by size and never compressed, so that they remember when each set joined.
 */
typedef struct {
    uint32_t parent;
    uint32_t time;
} set_link;

static uint32_t root_of(const set_link *sets, uint32_t node) {
    while (sets[node].time != EC_NONE) {
        node = sets[node].parent;
    }
    return node;
}

/* The join that first put two nodes together: the latest on the path between them. */
static uint32_t joining_time(const set_link *sets, uint32_t left, uint32_t right) {
    uint32_t time = 0;
    while (left != right) {
        uint32_t earlier = sets[left].time < sets[right].time ? left : right;
        right ^= left ^ earlier;
        time = sets[earlier].time;
        left = sets[earlier].parent;
    }
    return time;
}

/* A root's `parent` holds its size. */
static void replay_joins(const ec_network *network, ec_join *joins, set_link *sets) {
    for (uint32_t node = 0; node < network->node_count; node++) {
        sets[node] = (set_link){1, EC_NONE};
    }
    for (uint32_t time = 0; time < network->node_count - network->component_count; time++) {
        ec_join *join = &joins[time];
        uint32_t left = root_of(sets, join->kept);
        uint32_t right = root_of(sets, join->absorbed);
        uint32_t larger = sets[left].parent < sets[right].parent ? right : left;
        uint32_t smaller = left ^ right ^ larger;
        sets[larger].parent += sets[smaller].parent;
        sets[smaller] = (set_link){larger, time};
        join->weight = 0;
    }
}

bool ec_weigh_joins(const ec_network *network, ec_join *joins, ec_task *task, ec_error *error) {
    ec_arena arena = {0};
    set_link *sets = EC_ARRAY(&arena, set_link, network->node_count);
    bool ok = ec_arena_ok(&arena, error);
    if (ok) {
        replay_joins(network, joins, sets);
    }
    for (uint32_t node = 0; ok && node < network->node_count; node++) {
        for (uint32_t arc = network->row_start[node];
             arc < network->row_start[node + 1] && network->neighbor[arc] < node; arc++) {
            joins[joining_time(sets, node, network->neighbor[arc])].weight +=
                ec_arc_weight(network, arc);
        }
        ok = node % CHECK_EVERY != 0 || ec_task_checkpoint(task, error);
    }
    ec_arena_free(&arena);
    return ok;
}
