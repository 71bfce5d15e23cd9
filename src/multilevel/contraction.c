#include "multilevel/contraction.h"

#include "graph/partition.h"

#include <string.h>

enum {
    ARCS_PER_ITEM = 1 << 15
};

/* A run of groups. Its rows are written where there is sure to be room, and then moved up. */
typedef struct {
    uint32_t first_group;
    uint32_t first_arc;
} run;

typedef struct {
    ec_shared_space *space;
    const ec_level *fine;
    const uint32_t *group;
    uint32_t *member_start;
    uint32_t *members;
    run *runs;
    ec_level *coarse;
} contraction;

/* Leaves each row's length where its end is to be. */
static void fill_rows(void *context, uint32_t item, uint32_t end, size_t slot) {
    const contraction state = *(const contraction *)context;
    ec_tallies tallies = state.space->tallies[slot];
    const ec_level coarse = *state.coarse;
    uint32_t arc = state.runs[item].first_arc;
    for (uint32_t node = state.runs[item].first_group; node < state.runs[end].first_group; node++) {
        uint32_t touched = 0;
        uint32_t start = arc;
        double strength = 0;
        for (uint32_t i = state.member_start[node]; i < state.member_start[node + 1]; i++) {
            ec_look_ahead(state.fine, state.members + i);
            touched = ec_add_arcs(tallies, state.fine, state.group, state.members[i], touched);
            strength += state.fine->strength[state.members[i]];
        }
        for (uint32_t i = 0; i < touched; i++) {
            uint32_t other = tallies.touched[i];
            ec_set_arc(&coarse, arc, other, tallies.sums[other]);
            arc += other != node;
            tallies.sums[other] = 0;
        }
        coarse.start[node + 1] = arc - start;
        coarse.strength[node] = strength;
    }
}

/* Returns the number of runs. */
static uint32_t plan_runs(const contraction *state, uint32_t count) {
    uint32_t *degrees = memset(state->space->scratch, 0, count * sizeof *degrees);
    for (uint32_t node = 0; node < state->fine->node_count; node++) {
        degrees[state->group[node]] += ec_degree(state->fine, node);
    }
    uint32_t runs = 0;
    for (uint32_t node = 0, work = 0, room = 0; node < count; node++) {
        work += degrees[node] + 1;
        room += EC_MIN(degrees[node], count);
        if (work >= ARCS_PER_ITEM || node + 1 == count) {
            state->runs[++runs] = (run){node + 1, ++room};
            work = 0;
        }
    }
    return runs;
}

static void close_gaps(const contraction *state, uint32_t run_count) {
    const ec_level *coarse = state->coarse;
    for (uint32_t node = 0; node < coarse->node_count; node++) {
        coarse->start[node + 1] += coarse->start[node];
    }
    for (const run *next = state->runs; next < state->runs + run_count; next++) {
        uint32_t start = coarse->start[next->first_group];
        size_t size = coarse->start[next[1].first_group] - start;
        memmove(coarse->neighbor + start, coarse->neighbor + next->first_arc,
                size * sizeof *coarse->neighbor);
        memmove(coarse->weight + start, coarse->weight + next->first_arc,
                size * sizeof *coarse->weight);
    }
}

bool ec_contract_level(ec_shared_space *space, const ec_level *fine, const uint32_t *group,
                       uint32_t count, ec_arena *arena, ec_level *coarse, ec_error *error) {
    ec_arena scratch = {0};
    contraction state = {
        space,
        fine,
        group,
        EC_ARRAY(&scratch, uint32_t, count + 1),
        EC_ARRAY(&scratch, uint32_t, fine->node_count + EC_LOOK_AHEAD),
        EC_ARRAY(&scratch, run, (fine->start[fine->node_count] + count) / ARCS_PER_ITEM + 2),
        coarse};
    bool ok = ec_arena_ok(&scratch, error);
    if (ok) {
        ec_list_members(group, fine->node_count, count, state.member_start, state.members);
        uint32_t run_count = plan_runs(&state, count);
        *coarse = ec_level_allocate(count, state.runs[run_count].first_arc, arena);
        coarse->node_count = count;
        coarse->size = NULL;
        ok = ec_arena_ok(arena, error) &&
             ec_parallel_ranges(space->task, run_count, 1, fill_rows, &state, error);
        if (ok) {
            close_gaps(&state, run_count);
        }
    }
    ec_count_arcs(space, fine->start[fine->node_count]);
    ec_arena_free(&scratch);
    return ok;
}

bool ec_network_of_level(const ec_level *level, ec_task *task, ec_network *network,
                         ec_error *error) {
    ec_graph graph = {level->node_count};
    graph.edges =
        EC_ARRAY(&graph.arena, ec_edge, level->start[level->node_count] / 2 + level->node_count);
    bool ok = ec_arena_ok(&graph.arena, error);
    for (uint32_t node = 0; ok && node < level->node_count; node++) {
        double inside = level->strength[node];
        for (uint32_t arc = level->start[node]; arc < level->start[node + 1]; arc++) {
            inside -= ec_level_weight(level, arc);
            if (level->neighbor[arc] > node) {
                graph.edges[graph.edge_count++] =
                    (ec_edge){node, level->neighbor[arc], ec_level_weight(level, arc)};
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
