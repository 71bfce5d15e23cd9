#include "refine/heights.h"

#include "base/sort.h"

#include <math.h>

/* Enough to show in the eight digits that are printed. */
#define STEP_AT_CUT 1.00001F
#define LOWEST 1e-37
#define HIGHEST 1e37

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
static void replay_joins(const ec_network *network, ec_join *joins, set_link *sets,
                         double *strength) {
    for (uint32_t node = 0; node < network->node_count; node++) {
        sets[node] = (set_link){1, EC_NONE};
        strength[node] = network->strength[node];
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
        join->strength_product = strength[join->kept] * strength[join->absorbed];
        strength[join->kept] += strength[join->absorbed];
    }
}

bool ec_weigh_joins(const ec_network *network, ec_join *joins, ec_task *task, ec_error *error) {
    ec_arena arena = {0};
    set_link *sets = EC_ARRAY(&arena, set_link, network->node_count);
    double *strength = EC_ARRAY(&arena, double, network->node_count);
    bool ok = ec_arena_ok(&arena, error);
    if (ok) {
        replay_joins(network, joins, sets, strength);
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

static float natural_height(const ec_network *network, const ec_join *join) {
    double height = join->strength_product / network->total_strength / join->weight;
    return (float)EC_MIN(EC_MAX(height, LOWEST), HIGHEST);
}

/* A part may have a weaker seam than the one that set it apart. It then splits straight after, and
 * the seam above it keeps its own height. Returns the greatest height. */
static float cap_by_parents(const ec_network *network, ec_join *joins, uint32_t cut, float *cap) {
    float highest = 0;
    for (uint32_t i = cut; i-- > 0;) {
        float height = natural_height(network, &joins[i]);
        height = cap[joins[i].kept] > 0 ? EC_MIN(height, cap[joins[i].kept]) : height;
        joins[i].height = cap[joins[i].kept] = cap[joins[i].absorbed] = height;
        highest = EC_MAX(highest, height);
    }
    return highest;
}

static void raise_to_children(const ec_network *network, ec_join *joins, uint32_t count,
                              float lowest, float *reached) {
    for (ec_join *join = joins; join < joins + count; join++) {
        join->height = fmaxf(fmaxf(natural_height(network, join), lowest),
                             fmaxf(reached[join->kept], reached[join->absorbed]));
        reached[join->kept] = join->height;
    }
}

bool ec_order_by_height(const ec_network *network, uint32_t cut, ec_join *joins, ec_error *error) {
    uint32_t count = network->node_count - network->component_count;
    ec_arena arena = {0};
    float *bound = EC_ARRAY(&arena, float, network->node_count);
    uint64_t *order = EC_ARRAY(&arena, uint64_t, 2 * (size_t)count);
    ec_join *unsorted = EC_ARRAY(&arena, ec_join, count);
    bool ok = ec_arena_ok(&arena, error);
    if (ok) {
        float below = cap_by_parents(network, joins, cut, bound);
        raise_to_children(network, joins + cut, count - cut, STEP_AT_CUT * below, bound);
        for (uint32_t i = 0; i < count; i++) {
            unsorted[i] = joins[i];
            order[i] = ec_keyed(ec_float_key(joins[i].height), i);
        }
        ec_sort_keyed(order, order + count, count);
        for (uint32_t i = 0; i < count; i++) {
            joins[i] = unsorted[(uint32_t)order[i]];
        }
    }
    ec_arena_free(&arena);
    return ok;
}
