#include "linkage/join_times.h"

enum {
    CHECK_EVERY = 1 << 14 /* nodes between checkpoints */
};

static uint32_t root_of(const ec_join_forest_node *sets, uint32_t node) {
    while (sets[node].time != EC_NONE) {
        node = sets[node].parent;
    }
    return node;
}

ec_join_forest_node *ec_replay_joins(const ec_network *network, const ec_join *joins,
                                     ec_arena *arena) {
    ec_join_forest_node *sets = EC_ARRAY(arena, ec_join_forest_node, network->node_count);
    if (!sets) {
        return NULL;
    }
    for (uint32_t node = 0; node < network->node_count; node++) {
        sets[node] = (ec_join_forest_node){.parent = 1, .time = EC_NONE};
    }
    for (uint32_t time = 0; time < ec_join_count(network); time++) {
        uint32_t left = root_of(sets, joins[time].kept);
        uint32_t right = root_of(sets, joins[time].absorbed);
        uint32_t larger = sets[left].parent < sets[right].parent ? right : left;
        /* The other of the two, without a branch. */
        uint32_t smaller = left ^ right ^ larger;
        sets[larger].parent += sets[smaller].parent;
        sets[smaller] = (ec_join_forest_node){.parent = larger, .time = time};
    }
    return sets;
}

bool ec_weigh_joins(const ec_network *network, ec_join *joins, ec_task *task, ec_error *error) {
    ec_arena arena = {0};
    const ec_join_forest_node *sets = ec_replay_joins(network, joins, &arena);
    bool ok = ec_arena_ok(&arena, error);
    for (uint32_t time = 0; time < ec_join_count(network); time++) {
        joins[time].weight = 0;
    }
    for (uint32_t node = 0; ok && node < network->node_count; node++) {
        for (uint32_t arc = network->row_start[node]; ec_is_lower_arc(network, node, arc); arc++) {
            joins[ec_joining_time(sets, node, network->neighbor[arc])].weight +=
                ec_arc_weight(network, arc);
        }
        if (node % CHECK_EVERY == 0) {
            ok = ec_task_checkpoint(task, error);
        }
    }
    ec_arena_free(&arena);
    return ok;
}
