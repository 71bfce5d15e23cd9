#include "search/agglomeration/coarsening.h"

#include "graph/union_find.h"
#include "search/leiden/aggregation.h"
#include "search/leiden/connected_parts.h"
#include "search/leiden/refinement.h"

/* At first the resolution is multiplied by the effective number of communities to this power. That
 * number is 1 / the share of the weight that the null model expects within communities. */
#define RESOLUTION_EXPONENT (2.0 / 3)

enum {
    RESOLUTION_DIVISOR = 4, /* divides that factor whenever a level keeps over half of its nodes */
    NODES_PER_ITEM = 2048
};

typedef struct {
    ec_search *search;
    ec_coarsening *coarse;
    ec_level level;        /* the current one */
    const uint32_t *label; /* each node's community */
    bool has_stalled;      /* the last aggregation kept most of the arcs */
    uint32_t *part;        /* each node's part of its community, from plan.parts */
    uint32_t *subcommunity;
    uint32_t *join_order; /* from ec_refine_partition; 0 for a subcommunity's first node */
} coarsener;

/* Writes the joins of a range of nodes, after those already committed. A join's weight is that from
 * its node to the nodes that were in the subcommunity before it. For speed, a mask replaces an
 * unpredictable branch. */
static void list_joins(void *context, uint32_t first, uint32_t end, size_t slot) {
    (void)slot;
    const coarsener state = *(const coarsener *)context;
    const uint32_t *representative = state.coarse->representative;
    ec_join *joins = state.coarse->joins + state.coarse->join_count;
    for (uint32_t node = first; node < end; node++) {
        uint32_t join_order = state.join_order[node];
        uint32_t subcommunity = state.subcommunity[node];
        if (join_order == 0) {
            continue;
        }
        double weight = 0;
        for (uint32_t arc = state.level.start[node]; arc < state.level.end[node]; arc++) {
            uint32_t other = state.level.neighbor[arc];
            uint32_t was_there = (state.subcommunity[other] == subcommunity) &
                                 (state.join_order[other] < join_order);
            weight += ec_masked(ec_weight_at(&state.level, arc), was_there);
        }
        joins[join_order - 1] = (ec_join){.kept = representative[subcommunity],
                                          .absorbed = representative[node],
                                          .weight = weight};
    }
}

/* Commits the listed joins once the level has been aggregated into `count` nodes. Each new node
 * takes the representative of the node that its subcommunity grew from. Those of the other nodes go
 * to a spare slot. */
static void commit_joins(const coarsener *state, uint32_t count) {
    ec_coarsening *coarse = state->coarse;
    uint32_t *names = state->search->scratch;
    uint32_t nodes = state->level.node_count;
    for (uint32_t node = 0; node < nodes; node++) {
        names[state->join_order[node] == 0 ? state->subcommunity[node] : nodes] =
            coarse->representative[node];
    }
    memcpy(coarse->representative, names, count * sizeof *names);
    coarse->join_count += nodes - count;
}

/* Refines and aggregates once, and makes `next` the current level. Leaves `next` with no nodes if
 * the level will not shrink. */
static bool shrink(coarsener *state, ec_move_rule parts, ec_coarse_level *next, ec_error *error) {
    ec_search *search = state->search;
    const ec_level *level = &state->level;
    const uint32_t *within = state->label;
    if (parts.max_passes > 0) {
        parts.parent_community = state->label;
        within = state->part;
        ec_fill_identity(state->part, level->node_count);
    }
    memset(state->join_order, 0, level->node_count * sizeof *state->join_order);
    if (!ec_move_nodes(search, level, state->part, parts, NULL, error) ||
        !ec_refine_partition(search, level, within, state->has_stalled, state->subcommunity,
                             state->join_order, error) ||
        !ec_search_ranges(search, level->node_count, NODES_PER_ITEM, list_joins, state, error) ||
        !ec_aggregate_if_smaller(search, level, state->subcommunity, state->label, next, error)) {
        return false;
    }
    if (next->level.node_count > 0) {
        commit_joins(state, next->level.node_count);
        state->has_stalled = ec_has_stalled(level, &next->level);
        state->level = next->level;
        state->label = next->label;
    }
    return true;
}

/* Fills node_of by following the joins backwards from the `count` representatives. */
static void find_coarse_nodes(const ec_coarsening *coarse, uint32_t count) {
    for (uint32_t node = 0; node < count; node++) {
        coarse->node_of[coarse->representative[node]] = node;
    }
    for (uint32_t i = coarse->join_count; i-- > 0;) {
        coarse->node_of[coarse->joins[i].absorbed] = coarse->node_of[coarse->joins[i].kept];
    }
}

/* Builds the coarse network from the current level. Levels have no self-loops, so these are
 * recovered: the strength of a group that its arcs do not account for lies inside it. */
static bool build_network(const coarsener *state, const ec_network *whole, ec_error *error) {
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
                graph.edges[graph.edge_count++] = (ec_edge){
                    .source = node, .target = level->neighbor[arc], .weight = level->weight[arc]};
            }
        }
        if (inside[node] > 0 || ec_has_signs(whole)) {
            graph.edges[graph.edge_count++] =
                (ec_edge){.source = node, .target = node, .weight = inside[node] / 2};
        }
    }
    ok = ok && ec_network_of_groups(whole, &graph, state->coarse->node_of, state->search->task,
                                    &state->coarse->network, error);
    ec_graph_free(&graph);
    return ok;
}

/* Builds the coarse network and its objective. A network orders its nodes in its own way, so the
 * representatives and labels are permuted to match. */
static bool finish(const coarsener *state, const ec_objective *objective, ec_error *error) {
    ec_coarsening *coarse = state->coarse;
    uint32_t count = state->level.node_count;
    find_coarse_nodes(coarse, count);
    if (!build_network(state, objective->network, error)) {
        return false;
    }
    uint32_t *names = memcpy(state->subcommunity, coarse->representative, count * sizeof *names);
    for (uint32_t node = 0; node < count; node++) {
        uint32_t level_node = coarse->network.graph_node[node];
        coarse->representative[node] = names[level_node];
        coarse->partition.label[node] = state->label[level_node];
    }
    coarse->partition.count = ec_renumber(coarse->partition.label, count, count, names);
    return ec_aggregate_objective(objective, coarse->node_of, &coarse->network, &coarse->arena,
                                  &coarse->objective, error);
}

/* Makes the coarse network a borrowed view of the whole one, for when nothing was joined. */
static void keep_whole_network(const ec_objective *objective, ec_coarsening *coarse) {
    coarse->network = *objective->network;
    coarse->network.arena = (ec_arena){0};
    coarse->network.weight_unit = 1;
    coarse->objective = *objective;
    coarse->objective.network = &coarse->network;
    ec_fill_identity(coarse->node_of, coarse->network.node_count);
}

/* Returns what a level costs the later methods, in edges. A node costs them as much as six
 * edges. */
static double size_of(const ec_level *level) {
    return 6.0 * ec_count_nonisolated(level) + level->arc_count / 2.0;
}

/* Shrinks the level until it is no larger than plan->size, or will not shrink. At the job's own
 * resolution, small groups that share a community would be mixed before each is complete. So the
 * resolution starts near the one that suits a single community by itself, and falls back whenever
 * the level shrinks slowly. */
static bool shrink_to_size(coarsener *state, const ec_coarsening_plan *plan, double expected_share,
                           ec_error *error) {
    ec_search *search = state->search;
    const ec_null_model penalty = search->penalty;
    double resolution_factor =
        expected_share > 0 ? fmax(pow(expected_share, -RESOLUTION_EXPONENT), 1) : 1;
    for (size_t depth = 0; size_of(&state->level) > plan->size;) {
        ec_coarse_level *next = &search->levels[depth % 2];
        uint32_t before = ec_count_nonisolated(&state->level);
        search->penalty = ec_scale_null_model(penalty, resolution_factor);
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
        } else if (resolution_factor == 1) {
            break;
        }
        if (ec_count_nonisolated(&state->level) > before / 2) {
            resolution_factor = fmax(resolution_factor / RESOLUTION_DIVISOR, 1);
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
    coarsener state = {.search = search,
                       .coarse = coarse,
                       .level = ec_level_of(objective),
                       .label = partition->label,
                       .part = coarse->node_of,
                       .subcommunity = search->subcommunity,
                       .join_order = EC_ARRAY(&scratch, uint32_t, nodes)};
    bool ok = ec_arena_ok(&coarse->arena, error) && ec_arena_ok(&scratch, error);
    if (ok) {
        ec_fill_identity(coarse->representative, nodes);
        ec_partition_copy(&coarse->partition, partition, nodes);
    }
    ok = ok && shrink_to_size(&state, &plan, partition->expected, error);
    if (ok && coarse->join_count == 0) {
        keep_whole_network(objective, coarse);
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
