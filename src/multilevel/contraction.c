#include "multilevel/contraction.h"

#include "graph/partition.h"

/* Where there are few triangles, pieces are mere pairs and a level keeps nearly all its arcs. */
#define STALLED_SHARE 0.8

enum {
    ARCS_PER_ITEM = 1 << 14
};

typedef struct {
    ec_shared_space *space;
    const ec_large_level *fine;
    const uint32_t *label;
    ec_coarser *step;
    uint32_t *member_start;
    uint32_t *members;
    _Atomic uint32_t arc_count;
} contraction;

/* Adds ties to the sums, and their labels to the row if they are new. Returns the row's size. */
static uint32_t sum_ties(ec_tallies tallies, uint32_t count, bool prefetches, ec_tie *row,
                         uint32_t size) {
    ec_tie *ties = tallies.ties;
    for (uint32_t i = 0; prefetches && i < count; i++) {
        __builtin_prefetch(&tallies.sums[ties[i].label]);
    }
    for (uint32_t i = 0; i < count; i++) {
        float earlier = tallies.sums[ties[i].label];
        tallies.sums[ties[i].label] = earlier + ties[i].weight;
        ties[i].weight = earlier;
    }
    for (uint32_t i = 0; i < count; i++) {
        row[size] = ties[i];
        size += ec_float_key(ties[i].weight) == 0;
    }
    return size;
}

/* Returns its size. */
static uint32_t make_row(const contraction *state, uint32_t node, ec_tallies tallies, ec_tie *row) {
    const ec_large_level fine = *state->fine;
    const ec_coarser *step = state->step;
    const uint32_t *end = state->members + state->member_start[node + 1];
    uint32_t size = 0;
    double strength = 0;
    for (const uint32_t *member = state->members + state->member_start[node]; member < end;) {
        uint32_t listed = 0;
        for (; member < end && listed < EC_TIES_AT_ONCE; member++) {
            ec_prefetch_rows(&fine, member);
            listed +=
                ec_list_ties(&fine, step->node_of, NULL, *member, tallies.ties + listed).count;
            strength += fine.strength[*member];
        }
        size = sum_ties(tallies, listed, step->level.node_count >= EC_UNCACHED_FROM, row, size);
    }
    for (ec_tie *tie = row; tie < row + size; tie++) {
        tie->weight = tallies.sums[tie->label];
        tallies.sums[tie->label] = 0;
    }
    step->level.strength[node] = strength;
    step->label[node] = state->label[end[-1]];
    return size;
}

/* A thread gathers rows until it has enough, and then takes just their room in the level. */
static void fill_rows(void *context, uint32_t first, uint32_t end, size_t slot) {
    contraction *state = context;
    ec_tallies tallies = state->space->tallies[slot];
    const ec_large_level coarse = state->step->level;
    for (uint32_t node = first; node < end; first = node) {
        uint32_t size = 0;
        for (; node < end && size < EC_ROWS_ROOM; node++) {
            coarse.start[node] = size;
            coarse.end[node] = size += make_row(state, node, tallies, tallies.rows + size);
        }
        uint32_t place = atomic_fetch_add(&state->arc_count, size);
        for (uint32_t placed = first; placed < node; placed++) {
            coarse.start[placed] += place;
            coarse.end[placed] += place;
        }
        for (size_t i = 0; i < size; i++) {
            coarse.neighbor[place + i] = tallies.rows[i].label;
            coarse.weight[place + i] = tallies.rows[i].weight;
        }
    }
}

static bool contract(contraction *state, uint32_t count, ec_error *error) {
    const ec_large_level *fine = state->fine;
    ec_coarser *step = state->step;
    size_t room = EC_MIN(fine->arc_count, (size_t)count * count);
    ec_arena scratch = {0};
    state->member_start = EC_ARRAY(&scratch, uint32_t, count + 1);
    state->members = EC_ARRAY(&scratch, uint32_t, fine->node_count + EC_NODES_AHEAD);
    step->label = EC_ARRAY(&step->arena, uint32_t, count);
    step->level = (ec_large_level){.node_count = count};
    step->level.start = EC_ARRAY(&step->rows, uint32_t, count);
    step->level.end = EC_ARRAY(&step->rows, uint32_t, count);
    step->level.strength = EC_ARRAY(&step->rows, double, count);
    step->level.neighbor = EC_ARRAY(&step->rows, uint32_t, room);
    step->level.weight = EC_ARRAY(&step->rows, float, room);
    bool ok = ec_arena_ok(&scratch, error) && ec_arena_ok(&step->arena, error) &&
              ec_arena_ok(&step->rows, error);
    if (ok) {
        ec_list_members(step->node_of, fine->node_count, count, state->member_start,
                        state->members);
        uint32_t grain = (uint32_t)(1 + (size_t)count * ARCS_PER_ITEM / (fine->arc_count + count));
        ok = ec_parallel_ranges(state->space->task, count, grain, fill_rows, state, error);
    }
    step->level.arc_count = state->arc_count;
    ec_arena_free(&scratch);
    return ok;
}

bool ec_step_down(ec_shared_space *space, const ec_large_level *fine, const uint32_t *label,
                  ec_coarser *step, ec_error *error) {
    uint32_t count = ec_renumber(step->node_of, fine->node_count, fine->node_count, space->scratch);
    if (fine->node_count - count <= ec_count_linked(fine) / 20) {
        return true;
    }
    if (!contract(&(contraction){space, fine, label, step}, count, error)) {
        return false;
    }
    ec_renumber(step->label, count, fine->node_count, space->scratch);
    step->is_stalled = step->level.arc_count > STALLED_SHARE * fine->arc_count;
    ec_count_arcs(space, fine->arc_count);
    return true;
}

bool ec_network_of_level(const ec_large_level *level, ec_task *task, ec_network *network,
                         ec_error *error) {
    ec_graph graph = {level->node_count};
    graph.edges = EC_ARRAY(&graph.arena, ec_edge, level->arc_count / 2 + level->node_count);
    bool ok = ec_arena_ok(&graph.arena, error);
    for (uint32_t node = 0; ok && node < level->node_count; node++) {
        double inside = level->strength[node];
        for (uint32_t arc = level->start[node]; arc < level->end[node]; arc++) {
            inside -= ec_weight_at(level, arc);
            if (level->neighbor[arc] > node) {
                graph.edges[graph.edge_count++] =
                    (ec_edge){node, level->neighbor[arc], ec_weight_at(level, arc)};
            }
        }
        if (inside > 0) {
            graph.edges[graph.edge_count++] = (ec_edge){node, node, inside / 2};
        }
    }
    *network = (ec_network){0};
    ok = ok && ec_network_build(&graph, task, network, error);
    ec_graph_free(&graph);
    return ok;
}
