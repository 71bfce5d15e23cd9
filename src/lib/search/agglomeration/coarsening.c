#include "search/agglomeration/coarsening.h"

#include "graph/union_find.h"
#include "search/leiden/aggregation.h"
#include "search/leiden/refinement.h"

/* The power of the effective number of communities that the resolution is first raised by. */
#define SHARPENING (2.0 / 3)

enum {
    BLUNTING = 4, /* times, when a level keeps over half of its nodes */
    NODES_PER_ITEM = 2048
};

typedef struct {
    ec_search *search;
    ec_coarsening *coarse;
    ec_level level;
    const uint32_t *label;
    bool has_stalled;
    uint32_t *part;
    uint32_t *piece;
    uint32_t *turn;
} descent;

/* A join's weight is that from its node to those that were in the piece before it. The mask spares
 * an unpredictable branch. */
static void list_joins(void *context, uint32_t first, uint32_t end, size_t slot) {
    (void)slot;
    const descent state = *(const descent *)context;
    const uint32_t *representative = state.coarse->representative;
    ec_join *joins = state.coarse->joins + state.coarse->join_count;
    for (uint32_t node = first; node < end; node++) {
        uint32_t turn = state.turn[node];
        uint32_t piece = state.piece[node];
        if (turn == 0) {
            continue;
        }
        double weight = 0;
        for (uint32_t arc = state.level.start[node]; arc < state.level.end[node]; arc++) {
            uint32_t other = state.level.neighbor[arc];
            uint32_t was_there = (state.piece[other] == piece) & (state.turn[other] < turn);
            weight += ec_masked(ec_weight_at(&state.level, arc), was_there);
        }
        joins[turn - 1] = (ec_join){
            .kept = representative[piece], .absorbed = representative[node], .weight = weight};
    }
}

/* Each piece, now numbered, is named after the node that it grew from. */
static void keep_joins(const descent *state, uint32_t count) {
    ec_coarsening *coarse = state->coarse;
    uint32_t *names = state->search->scratch;
    uint32_t nodes = state->level.node_count;
    for (uint32_t node = 0; node < nodes; node++) {
        names[state->turn[node] == 0 ? state->piece[node] : nodes] = coarse->representative[node];
    }
    memcpy(coarse->representative, names, count * sizeof *names);
    coarse->join_count += nodes - count;
}

/* Leaves `next` with no nodes if the level will not shrink. */
static bool shrink(descent *state, ec_move_rule parts, ec_coarse_level *next, ec_error *error) {
    ec_search *search = state->search;
    const ec_level *level = &state->level;
    const uint32_t *within = state->label;
    if (parts.max_passes > 0) {
        parts.parent_community = state->label;
        within = state->part;
        ec_fill_identity(state->part, level->node_count);
    }
    memset(state->turn, 0, level->node_count * sizeof *state->turn);
    if (!ec_move_nodes(search, level, state->part, parts, NULL, error) ||
        !ec_refine_partition(search, level, within, state->has_stalled, state->piece, state->turn,
                             error) ||
        !ec_search_ranges(search, level->node_count, NODES_PER_ITEM, list_joins, state, error) ||
        !ec_step_down(search, level, state->piece, state->label, next, error)) {
        return false;
    }
    if (next->level.node_count > 0) {
        keep_joins(state, next->level.node_count);
        state->has_stalled = ec_has_stalled(level, &next->level);
        state->level = next->level;
        state->label = next->label;
    }
    return true;
}

/* Follows the joins back from the representatives. */
static void find_groups(const ec_coarsening *coarse, uint32_t count) {
    for (uint32_t node = 0; node < count; node++) {
        coarse->node_of[coarse->representative[node]] = node;
    }
    for (uint32_t i = coarse->join_count; i-- > 0;) {
        coarse->node_of[coarse->joins[i].absorbed] = coarse->node_of[coarse->joins[i].kept];
    }
}

/* What a group has beyond its arcs lies inside it, and becomes a self-loop. */
static bool build_network(const descent *state, const ec_network *whole, ec_error *error) {
    const ec_level *level = &state->level;
    ec_graph graph = {.node_count = level->node_count};
    graph.edges = EC_ARRAY(&graph.arena, ec_edge, level->arc_count / 2 + level->node_count);
    double *inside = EC_ARRAY(&graph.arena, double, level->node_count);
    bool ok = ec_arena_ok(&graph.arena, error);
    for (uint32_t node = 0; ok && node < whole->node_count; node++) {
        inside[state->coarse->node_of[node]] +=
            whole->strength[node] - 2 * ec_strength_of_sign(whole, node, -1);
    }
    for (uint32_t node = 0; ok && node < level->node_count; node++) {
        for (uint32_t arc = level->start[node]; arc < level->end[node]; arc++) {
            inside[node] -= level->weight[arc];
            if (level->neighbor[arc] > node) {
                graph.edges[graph.edge_count++] =
                    (ec_edge){node, level->neighbor[arc], level->weight[arc]};
            }
        }
        if (inside[node] > 0 || ec_has_signs(whole)) {
            graph.edges[graph.edge_count++] = (ec_edge){node, node, inside[node] / 2};
        }
    }
    ok = ok && ec_network_of_groups(whole, &graph, state->coarse->node_of, state->search->task,
                                    &state->coarse->network, error);
    ec_graph_free(&graph);
    return ok;
}

/* The network has an order of its own. */
static bool finish(const descent *state, const ec_objective *objective, ec_error *error) {
    ec_coarsening *coarse = state->coarse;
    uint32_t count = state->level.node_count;
    find_groups(coarse, count);
    if (!build_network(state, objective->network, error)) {
        return false;
    }
    uint32_t *names = memcpy(state->piece, coarse->representative, count * sizeof *names);
    for (uint32_t node = 0; node < count; node++) {
        uint32_t was = coarse->network.graph_node[node];
        coarse->representative[node] = names[was];
        coarse->partition.label[node] = state->label[was];
    }
    coarse->partition.count = ec_renumber(coarse->partition.label, count, count, names);
    return ec_aggregate_objective(objective, coarse->node_of, &coarse->network, &coarse->arena,
                                  &coarse->objective, error);
}

static void stay_whole(const ec_objective *objective, ec_coarsening *coarse) {
    coarse->network = *objective->network;
    coarse->network.arena = (ec_arena){0};
    coarse->network.weight_unit = 1;
    coarse->objective = *objective;
    coarse->objective.network = &coarse->network;
    ec_fill_identity(coarse->node_of, coarse->network.node_count);
}

/* What the costlier methods pay, in edges. A node costs them as much as several. */
static double size_of(const ec_level *level) {
    return 6.0 * ec_count_linked(level) + level->arc_count / 2.0;
}

/* At the job's own resolution, small groups that share a community would be mixed before each is
 * whole. So it starts near that of one community by itself, and comes down once the level
 * shrinks slowly. */
static bool descend(descent *state, const ec_coarsening_plan *plan, double expected_share,
                    ec_error *error) {
    ec_search *search = state->search;
    const ec_null_model penalty = search->penalty;
    double sharpness = expected_share > 0 ? fmax(pow(expected_share, -SHARPENING), 1) : 1;
    for (size_t depth = 0; size_of(&state->level) > plan->size;) {
        ec_coarse_level *next = &search->levels[depth % 2];
        uint32_t before = ec_count_linked(&state->level);
        search->penalty = ec_scale_null_model(penalty, sharpness);
        bool ok = shrink(state, plan->parts, next, error);
        search->penalty = penalty;
        if (!ok) {
            return false;
        }
        if (next->level.node_count > 0) {
            depth++;
            if (!ec_move_nodes(search, &next->level, next->label, plan->moves, NULL, error)) {
                return false;
            }
        } else if (sharpness == 1) {
            break;
        }
        if (ec_count_linked(&state->level) > before / 2) {
            sharpness = fmax(sharpness / BLUNTING, 1);
        }
    }
    return true;
}

bool ec_coarsen(ec_search *search, const ec_objective *objective, const ec_partition *partition,
                ec_coarsening_plan plan, ec_coarsening *coarse, ec_error *error) {
    uint32_t nodes = objective->network->node_count;
    ec_arena scratch = {0};
    *coarse = (ec_coarsening){0};
    coarse->node_of = EC_ARRAY(&coarse->arena, uint32_t, nodes);
    coarse->representative = EC_ARRAY(&coarse->arena, uint32_t, nodes);
    coarse->partition.label = EC_ARRAY(&coarse->arena, uint32_t, nodes);
    coarse->joins = EC_ARRAY(&coarse->arena, ec_join, nodes);
    descent state = {.search = search,
                     .coarse = coarse,
                     .level = ec_level_of(objective),
                     .label = partition->label,
                     .part = coarse->node_of,
                     .piece = search->piece,
                     .turn = EC_ARRAY(&scratch, uint32_t, nodes)};
    bool ok = ec_arena_ok(&coarse->arena, error) && ec_arena_ok(&scratch, error);
    if (ok) {
        ec_fill_identity(coarse->representative, nodes);
        ec_partition_copy(&coarse->partition, partition, nodes);
    }
    ok = ok && descend(&state, &plan, partition->expected, error);
    if (ok && coarse->join_count == 0) {
        stay_whole(objective, coarse);
    } else if (ok) {
        ok = finish(&state, objective, error);
    }
    ec_arena_free(&scratch);
    return ok;
}

void ec_coarsening_free(ec_coarsening *coarse) {
    ec_network_free(&coarse->network);
    ec_arena_free(&coarse->arena);
}

void ec_lift_joins(const ec_coarsening *coarse, const ec_join *joins, ec_join *whole) {
    const ec_network *network = &coarse->network;
    for (uint32_t i = 0; i < network->node_count - network->component_count; i++) {
        whole[coarse->join_count + i] =
            (ec_join){.kept = coarse->representative[joins[i].kept],
                      .absorbed = coarse->representative[joins[i].absorbed],
                      .height = joins[i].height,
                      .weight = network->weight_unit * joins[i].weight};
    }
}

bool ec_lift_partition(const ec_coarsening *coarse, const ec_partition *small,
                       const ec_objective *objective, ec_task *task, ec_partition *whole,
                       ec_error *error) {
    ec_lift_labels(small->label, coarse->node_of, objective->network->node_count, whole->label);
    whole->count = small->count;
    return ec_measure_in_parallel(objective, whole, task, error);
}
