#include "explain/heights.h"

#include "base/sort.h"

/* Joins above the cut are at least this factor higher than those below it. That is enough to show
 * in the eight digits that are printed. */
#define STEP_AT_CUT 1.00001F
/* Heights are clamped to this range, so that they are positive and finite as floats. */
#define MIN_HEIGHT 1e-37
#define MAX_HEIGHT 1e37

/* Computes each join's height, without regard to the other joins. `cluster_weight` is scratch space
 * for the weights of every node. */
static void measure_heights(const ec_objective *objective, const ec_join *joins, uint32_t count,
                            double *cluster_weight, float *heights) {
    const ec_null_model null_model = objective->null_model;
    const ec_null_model penalty = ec_penalty(objective);
    ec_copy_node_weights(&null_model, cluster_weight, objective->node_weight,
                         objective->network->node_count);
    for (uint32_t i = 0; i < count; i++) {
        double *kept = EC_NODE_WEIGHTS(&null_model, cluster_weight, joins[i].kept);
        const double *absorbed = EC_NODE_WEIGHTS(&null_model, cluster_weight, joins[i].absorbed);
        double height = ec_has_signs(objective->network)
                            ? ec_opposition(&penalty, joins[i].weight, kept, absorbed)
                            : ec_expected_weight(&null_model, kept, absorbed) / joins[i].weight /
                                  objective->resolution_unit;
        heights[i] = (float)EC_MIN(EC_MAX(height, MIN_HEIGHT), MAX_HEIGHT);
        ec_add_node_weights(&null_model, kept, absorbed, 1);
    }
}

/* Adjusts the heights so that no join is lower than its children. `bound` has a zero for each node,
 * and is used for the height of the join last visited at each cluster.
 *
 * Below the cut, a child that is higher than its parent is lowered to the parent's height, so the
 * coarser split keeps its true height. Above the cut, a join is raised to the height of its
 * children, and above every join below the cut. */
static void make_monotone(const ec_join *joins, uint32_t cut, uint32_t count, float *heights,
                          float *bound) {
    float highest = 0;
    for (uint32_t i = cut; i-- > 0;) {
        if (bound[joins[i].kept] > 0) {
            heights[i] = EC_MIN(heights[i], bound[joins[i].kept]);
        }
        bound[joins[i].kept] = bound[joins[i].absorbed] = heights[i];
        highest = EC_MAX(highest, heights[i]);
    }
    for (uint32_t i = cut; i < count; i++) {
        float children = fmaxf(bound[joins[i].kept], bound[joins[i].absorbed]);
        heights[i] = fmaxf(fmaxf(heights[i], STEP_AT_CUT * highest), children);
        bound[joins[i].kept] = heights[i];
    }
}

ec_join *ec_order_by_height(const ec_objective *objective, uint32_t cut, const ec_join *joins,
                            ec_arena *arena) {
    uint32_t nodes = objective->network->node_count;
    uint32_t count = nodes - objective->network->component_count;
    ec_join *sorted = EC_ARRAY(arena, ec_join, count);
    ec_arena scratch = {0};
    float *heights = EC_ARRAY(&scratch, float, count);
    float *bound = EC_ARRAY(&scratch, float, nodes);
    double *cluster_weight =
        EC_ARRAY(&scratch, double, nodes * objective->null_model.node_weight_count);
    uint64_t *order = EC_ARRAY(&scratch, uint64_t, count);
    arena->failed |= scratch.failed;
    if (arena->failed) {
        ec_arena_free(&scratch);
        return NULL;
    }
    measure_heights(objective, joins, count, cluster_weight, heights);
    make_monotone(joins, cut, count, heights, bound);
    for (uint32_t i = 0; i < count; i++) {
        order[i] = ec_keyed(ec_float_key(heights[i]), i);
    }
    ec_sort_keyed(order, (uint64_t *)sorted, count);
    for (uint32_t i = 0; i < count; i++) {
        sorted[i] = joins[(uint32_t)order[i]];
        sorted[i].height = ec_key_float((uint32_t)(order[i] >> 32));
    }
    ec_arena_free(&scratch);
    return sorted;
}
