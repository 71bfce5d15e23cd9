#include "multilevel/coarsening.h"

#include "graph/union_find.h"
#include "multilevel/contraction.h"
#include "multilevel/pieces.h"

#include <string.h>

enum {
    NODES_PER_ITEM = 4096
};

typedef struct {
    const ec_large_level *level;
    const uint32_t *piece;
    const uint32_t *turn;
    const double *joined_strength;
    const uint32_t *representative;
    ec_join *joins;
} weighing;

/* A join's weight is that from its node to those that were in the piece before it. */
static void weigh_joins(void *context, uint32_t first, uint32_t end, size_t slot) {
    (void)slot;
    const weighing state = *(const weighing *)context;
    const ec_large_level level = *state.level;
    for (uint32_t node = first; node < end; node++) {
        uint32_t turn = state.turn[node];
        uint32_t piece = state.piece[node];
        if (turn == 0) {
            continue;
        }
        double weight = 0;
        for (uint32_t arc = level.start[node]; arc < level.end[node]; arc++) {
            uint32_t other = level.neighbor[arc];
            bool was_there = (state.piece[other] == piece) & (state.turn[other] < turn);
            weight += ec_key_float(ec_float_key(ec_weight_at(&level, arc)) & -(uint32_t)was_there);
        }
        state.joins[turn - 1] =
            (ec_join){state.representative[piece], state.representative[node], 0, weight,
                      state.joined_strength[node] * level.strength[node]};
    }
}

static void keep_joins(ec_shared_space *space, uint32_t node_count, const ec_coarser *step,
                       const uint32_t *turn, ec_coarsening *coarse) {
    uint32_t *names = space->scratch;
    for (uint32_t node = 0; node < node_count; node++) {
        names[turn[node] == 0 ? step->node_of[node] : node_count] = coarse->representative[node];
    }
    memcpy(coarse->representative, names, step->level.node_count * sizeof *names);
    coarse->join_count += node_count - step->level.node_count;
}

static bool shrink(ec_shared_space *space, const ec_coarser *from, ec_coarsening_plan plan,
                   ec_coarser *to, ec_coarsening *coarse, ec_error *error) {
    const ec_large_level *level = &from->level;
    ec_arena scratch = {0};
    uint32_t *turn = EC_ARRAY(&scratch, uint32_t, level->node_count);
    uint32_t *part =
        plan.finds_parts ? EC_ARRAY(&scratch, uint32_t, level->node_count) : from->label;
    to->node_of = EC_ARRAY(&to->arena, uint32_t, level->node_count);
    bool ok = ec_arena_ok(&scratch, error) && ec_arena_ok(&to->arena, error);
    if (ok && plan.finds_parts) {
        ec_fill_identity(part, level->node_count);
        plan.moves.fence = from->label;
    }
    weighing joining = {level,
                        to->node_of,
                        turn,
                        space->strength,
                        coarse->representative,
                        coarse->joins + coarse->join_count};
    ok = ok && ec_move_nodes(space, level, part, plan.moves, error) &&
         ec_form_pieces(space, level, part, from->is_stalled, to->node_of, turn, error) &&
         ec_parallel_ranges(space->task, level->node_count, NODES_PER_ITEM, weigh_joins, &joining,
                            error) &&
         ec_step_down(space, level, from->label, to, error);
    if (ok && to->level.node_count > 0) {
        keep_joins(space, level->node_count, to, turn, coarse);
    }
    ec_arena_free(&scratch);
    return ok;
}

/* The network has an order of its own. */
static bool finish(ec_shared_space *space, const ec_coarser *last, ec_coarsening *coarse,
                   ec_error *error) {
    uint32_t count = last->level.node_count;
    coarse->partition.label = EC_ARRAY(&coarse->arena, uint32_t, count);
    if (!ec_arena_ok(&coarse->arena, error) ||
        !ec_network_of_level(&last->level, space->task, &coarse->network, error)) {
        return false;
    }
    uint32_t *names = memcpy(space->scratch, coarse->representative, count * sizeof *names);
    for (uint32_t node = 0; node < count; node++) {
        coarse->representative[node] = names[coarse->network.graph_node[node]];
        coarse->partition.label[node] = last->label[coarse->network.graph_node[node]];
        coarse->node_of[coarse->representative[node]] = node;
    }
    for (uint32_t i = coarse->join_count; i-- > 0;) {
        coarse->node_of[coarse->joins[i].absorbed] = coarse->node_of[coarse->joins[i].kept];
    }
    coarse->partition.count = ec_renumber(coarse->partition.label, count, count, space->scratch);
    return true;
}

static double size_of(const ec_large_level *level) {
    return (double)EC_NODE_SIZE * ec_count_linked(level) + level->arc_count / 2.0;
}

bool ec_coarsen(ec_shared_space *space, const ec_network *network, uint32_t *label,
                ec_coarsening_plan plan, ec_coarsening *coarse, ec_error *error) {
    *coarse = (ec_coarsening){0};
    coarse->node_of = EC_ARRAY(&coarse->arena, uint32_t, network->node_count);
    coarse->representative = EC_ARRAY(&coarse->arena, uint32_t, network->node_count);
    coarse->joins = EC_ARRAY(&coarse->arena, ec_join, network->node_count);
    ec_coarser step = {ec_large_level_of(network), label};
    bool ok = ec_arena_ok(&coarse->arena, error);
    if (ok) {
        ec_fill_identity(coarse->representative, network->node_count);
    }
    for (bool shrinks = true; ok && shrinks && size_of(&step.level) > plan.size;) {
        ec_coarser next = {0};
        ok = shrink(space, &step, plan, &next, coarse, error);
        shrinks = next.level.node_count > 0;
        ec_coarser_free(shrinks ? &step : &next);
        step = shrinks ? next : step;
    }
    ok = ok && finish(space, &step, coarse, error);
    ec_coarser_free(&step);
    return ok;
}

void ec_coarsening_free(ec_coarsening *coarse) {
    ec_network_free(&coarse->network);
    ec_arena_free(&coarse->arena);
}

void ec_lift_joins(const ec_coarsening *coarse, const ec_join *joins, ec_join *large) {
    const ec_network *network = &coarse->network;
    double unit = network->weight_unit;
    for (uint32_t i = 0; i < network->node_count - network->component_count; i++) {
        large[coarse->join_count + i] = (ec_join){
            coarse->representative[joins[i].kept], coarse->representative[joins[i].absorbed],
            joins[i].height, unit * joins[i].weight, unit * unit * joins[i].strength_product};
    }
}

bool ec_lift_partition(const ec_coarsening *coarse, const ec_partition *small,
                       const ec_network *network, ec_task *task, ec_partition *large,
                       ec_error *error) {
    for (uint32_t node = 0; node < network->node_count; node++) {
        large->label[node] = small->label[coarse->node_of[node]];
    }
    large->count = small->count;
    return ec_partition_measure_in_parallel(large, network, task, error);
}
