#include "explain/subdivide.h"

#include "graph/union_find.h"
#include "search/leiden/connected_parts.h"
#include "search/leiden/iteration.h"

bool ec_subgraph_init(ec_subgraph *subgraph, const ec_objective *objective, const uint32_t *order,
                      const uint32_t *place, uint32_t first, uint32_t count, ec_error *error) {
    const ec_level whole = ec_level_of(objective);
    const ec_null_model *null_model = &objective->null_model;
    *subgraph = (ec_subgraph){.objective = objective, .nodes = order + first};
    ec_arena *arena = &subgraph->arena;
    size_t arcs = 1;
    for (uint32_t i = 0; i < count; i++) {
        arcs += ec_degree(&whole, subgraph->nodes[i]);
    }
    ec_level level = {.node_count = count,
                      .start = EC_ARRAY(arena, uint32_t, count),
                      .end = EC_ARRAY(arena, uint32_t, count),
                      .neighbor = EC_ARRAY(arena, uint32_t, arcs),
                      .weight = EC_ARRAY(arena, float, arcs),
                      .node_weight =
                          EC_ARRAY(arena, double, count * null_model->node_weight_count)};
    subgraph->scaled_node_weight = EC_ARRAY(arena, double, count * null_model->node_weight_count);
    subgraph->inside_weight = EC_ARRAY(arena, double, count);
    subgraph->scale = EC_ARRAY(arena, double, count);
    if (!ec_arena_ok(arena, error)) {
        return false;
    }
    for (uint32_t i = 0; i < count; i++) {
        uint32_t node = subgraph->nodes[i];
        level.start[i] = level.arc_count;
        for (uint32_t arc = whole.start[node]; arc < whole.end[node]; arc++) {
            uint32_t other = place[whole.neighbor[arc]] - first;
            level.neighbor[level.arc_count] = other;
            level.weight[level.arc_count] = ec_weight_at(&whole, arc);
            /* Keeps the arc only if it ends in the subgraph. This is branch-free for speed. */
            level.arc_count += other < count;
        }
        level.end[i] = level.arc_count;
        ec_copy_node_weights(null_model, EC_NODE_WEIGHTS(null_model, level.node_weight, i),
                             EC_NODE_WEIGHTS(null_model, whole.node_weight, node), 1);
    }
    subgraph->level = level;
    return true;
}

/* Removes the node's arcs to other communities. The loop is branch-free for speed. */
static void drop_cut_arcs(ec_level *level, const uint32_t *label, uint32_t node) {
    uint32_t kept = level->start[node];
    for (uint32_t arc = kept; arc < level->end[node]; arc++) {
        level->neighbor[kept] = level->neighbor[arc];
        level->weight[kept] = level->weight[arc];
        kept += label[level->neighbor[arc]] == label[node];
    }
    level->arc_count -= level->end[node] - kept;
    level->end[node] = kept;
}

/* Returns the summed magnitudes of the node's arcs that have the given sign. */
static double weight_of_sign(const ec_level *level, uint32_t node, int sign) {
    double weight = 0;
    for (uint32_t arc = level->start[node]; arc < level->end[node]; arc++) {
        weight += EC_MAX((float)sign * level->weight[arc], 0);
    }
    return weight;
}

/* Fills scaled_node_weight for the edges of one sign, so that a single search treats each community
 * as a whole graph. `sums` is scratch space for each community's weights.
 *
 * First, each node's weights are multiplied by the share of its strength that lies within its
 * community. Then all weights in a community c are multiplied by sqrt(inside_weight / E(c, c)), so
 * that the null model expects exactly the weight that c has. */
static void rescale_node_weights(ec_subgraph *subgraph, const ec_partition *communities, int sign,
                                 bool distinct_pairs, double *sums) {
    const ec_null_model *null_model = &subgraph->objective->null_model;
    const ec_node_weight_range range = ec_node_weights_of_sign(null_model, sign);
    const ec_level *level = &subgraph->level;
    double *self_expected = memset(subgraph->scale, 0, communities->count * sizeof *self_expected);
    memset(subgraph->inside_weight, 0, communities->count * sizeof *subgraph->inside_weight);
    ec_clear_node_weights(null_model, sums, communities->count);
    for (uint32_t node = 0; node < level->node_count; node++) {
        uint32_t community = communities->label[node];
        double *node_weight = EC_NODE_WEIGHTS(null_model, subgraph->scaled_node_weight, node);
        double weight = weight_of_sign(level, node, sign);
        double strength =
            ec_strength_of_sign(subgraph->objective->network, subgraph->nodes[node], sign);
        for (size_t k = range.first; k < range.end; k++) {
            node_weight[k] =
                strength > 0
                    ? weight / strength * EC_NODE_WEIGHTS(null_model, level->node_weight, node)[k]
                    : 0;
            EC_NODE_WEIGHTS(null_model, sums, community)[k] += node_weight[k];
        }
        subgraph->inside_weight[community] += weight;
        self_expected[community] +=
            distinct_pairs ? ec_expected_of_sign(null_model, sign, node_weight, node_weight) : 0;
    }
    for (uint32_t community = 0; community < communities->count; community++) {
        const double *sum = EC_NODE_WEIGHTS(null_model, sums, community);
        double expected =
            ec_expected_of_sign(null_model, sign, sum, sum) - self_expected[community];
        subgraph->scale[community] =
            expected > 0 ? sqrt(subgraph->inside_weight[community] / expected) : 0;
    }
    for (uint32_t node = 0; node < level->node_count; node++) {
        double *node_weight = EC_NODE_WEIGHTS(null_model, subgraph->scaled_node_weight, node);
        for (size_t k = range.first; k < range.end; k++) {
            node_weight[k] *= subgraph->scale[communities->label[node]];
        }
    }
}

bool ec_subdivide(ec_search *search, ec_subgraph *subgraph, const ec_partition *communities,
                  ec_subdivision how, ec_partition *parts, ec_error *error) {
    /* The plan has no min_gain, because a light community matters as much as a heavy one. */
    const ec_leiden_plan plan = {.down = {.max_passes = 12}, .repeats = 1};
    for (uint32_t node = 0; node < subgraph->level.node_count; node++) {
        drop_cut_arcs(&subgraph->level, communities->label, node);
    }
    rescale_node_weights(subgraph, communities, 1, how.distinct_pairs, search->community_weight);
    if (search->has_signs) {
        rescale_node_weights(subgraph, communities, -1, how.distinct_pairs,
                             search->community_weight);
    }
    search->penalty = subgraph->objective->null_model;
    ec_level level = subgraph->level;
    level.node_weight = subgraph->scaled_node_weight;
    ec_fill_identity(parts->label, level.node_count);
    if (!ec_run_leiden(search, &level, parts->label, &plan, how.iterations, error)) {
        return false;
    }
    /* With signs a part need not be connected, so it could span two communities. The second
     * labelling splits such parts. */
    const uint32_t *labellings[] = {
        memcpy(search->subcommunity, parts->label, level.node_count * sizeof *parts->label),
        communities->label};
    return ec_common_connected_parts(search, &level, labellings, search->has_signs ? 2 : 1, parts,
                                     error);
}
