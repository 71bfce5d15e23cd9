/* Each start is merged down to the constraints, improved by moves that keep them, and merged again
 * if the moves have cut a community in two. */
#include "search/constrained.h"

#include "graph/union_find.h"
#include "search/contraction.h"
#include "search/kicks.h"
#include "search/merging.h"
#include "search/pieces.h"

enum {
    SMALL_WORK = 2000, /* arcs, which buy a small graph all starts again */
    MOST_REPEATS = 8,
    ROUNDS = 3,
    MOST_ROUNDS = 12, /* while nothing has been found */
    CYCLES = 2        /* in a round */
};

typedef struct {
    const ec_objective *objective;
    ec_level level;
    const ec_constrained_start *starts;
    ec_constraints wanted;
    ec_partition trials[EC_MAX_CONSTRAINED_STARTS];
    ec_partition found[EC_MAX_CONSTRAINED_STARTS]; /* with no communities if none was */
} attempts;

static bool holds(const attempts *state, const ec_partition *partition, uint32_t *sizes) {
    const ec_network *network = state->objective->network;
    const ec_limits *limits = &state->wanted.limits;
    memset(sizes, 0, partition->count * sizeof *sizes);
    for (uint32_t node = 0; node < network->node_count; node++) {
        sizes[partition->label[node]]++;
    }
    for (uint32_t component = 0; component < network->component_count; component++) {
        uint32_t whole = ec_component_size(network, component);
        const uint32_t *label = partition->label + network->component_start[component];
        for (uint32_t i = 0; whole >= limits->min_size && i < whole; i++) {
            if (ec_size_fault(limits, sizes[label[i]]) > 0) {
                return false;
            }
        }
        if (whole < limits->min_size && sizes[label[0]] < whole) {
            return false;
        }
    }
    return !state->wanted.count || partition->count == state->wanted.count;
}

static bool merge_down(const attempts *state, ec_search *search, ec_partition *trial,
                       ec_error *error) {
    ec_coarse_level *core = &search->core;
    uint32_t nodes = state->level.node_count;
    if (!ec_settle(search, state->objective, trial, error) ||
        !ec_contract(search, &state->level, trial, NULL, core, error) ||
        !ec_merge_communities(search, &core->level, state->wanted.count, core->label, error)) {
        return false;
    }
    ec_lift_labels(core->label, trial->label, nodes, trial->label);
    trial->count = ec_renumber(trial->label, nodes, trial->count, search->scratch);
    ec_measure(state->objective, trial, NULL, search->mass);
    return true;
}

static bool load_start(const attempts *state, ec_constrained_start start, ec_search *search,
                       ec_partition *trial, ec_error *error) {
    if (start.partition) {
        ec_partition_copy(trial, start.partition, state->level.node_count);
    } else {
        ec_fill_identity(trial->label, state->level.node_count);
    }
    if (start.scale == 0) {
        return true;
    }
    ec_null_model penalty = search->penalty;
    search->penalty = ec_scale_null_model(penalty, start.scale);
    search->limits = (ec_limits){.max_size = state->wanted.limits.max_size};
    bool ok =
        ec_run_cycles(search, &state->level, trial->label, &state->wanted.cycle, CYCLES, error);
    search->penalty = penalty;
    return ok;
}

static bool is_better(const attempts *state, const ec_partition *found, const ec_partition *rival) {
    return found->count > 0 && (rival->count == 0 || ec_score(state->objective, found) >
                                                         ec_score(state->objective, rival));
}

static bool run_start(void *context, size_t item, ec_search *search, ec_error *error) {
    attempts *state = context;
    const ec_constraints *wanted = &state->wanted;
    ec_partition *trial = &state->trials[item];
    ec_partition *found = &state->found[item];
    if (!load_start(state, state->starts[item], search, trial, error)) {
        return false;
    }
    search->limits = wanted->limits;
    for (unsigned round = 0; round < (found->count ? ROUNDS : MOST_ROUNDS); round++) {
        unsigned cycles = round > 0 ? CYCLES : 0;
        bool kicks = round + 1 == ROUNDS && found->count > 0 && !wanted->limits.min_size;
        if (!ec_run_cycles(search, &state->level, trial->label, &wanted->cycle, cycles, error) ||
            !ec_try_kicks(search, &state->level, trial->label, kicks ? wanted->kick_passes : 0,
                          error) ||
            !merge_down(state, search, trial, error)) {
            return false;
        }
        if (trial->count < wanted->count) {
            break;
        }
        if (holds(state, trial, search->scratch) && is_better(state, trial, found)) {
            ec_partition_copy(found, trial, state->level.node_count);
        }
    }
    ec_task_report(search->task, (double)(item + 1) / EC_MAX_CONSTRAINED_STARTS);
    return true;
}

bool ec_constrained_search(ec_team *team, const ec_constrained_start *starts, size_t start_count,
                           ec_constraints wanted, ec_partition *best, ec_error *error) {
    ec_arena arena = {0};
    attempts state = {team->objective, ec_level_of(team->objective), starts, wanted};
    state.wanted.limits.keeps_count = wanted.count > 0;
    for (size_t i = 0; i < start_count; i++) {
        state.trials[i].label = EC_ARRAY(&arena, uint32_t, state.level.node_count);
        state.found[i].label = EC_ARRAY(&arena, uint32_t, state.level.node_count);
    }
    bool ok = ec_arena_ok(&arena, error);
    unsigned repeats = EC_MIN(1 + SMALL_WORK / state.level.arc_count, MOST_REPEATS);
    for (; ok && repeats > 0; repeats--) {
        ok = ec_team_run(team, start_count, run_start, &state, error);
    }
    const ec_partition *winner = state.found;
    for (size_t i = 1; ok && i < start_count; i++) {
        if (is_better(&state, &state.found[i], winner)) {
            winner = &state.found[i];
        }
    }
    if (ok && winner->count == 0) {
        ok = EC_FAIL(error, EC_INVALID, "constraints-not-met",
                     "No partition into connected communities was found that meets communities, "
                     "min_size and max_size together. There may be none; loosen one of them.");
    }
    if (ok) {
        ec_partition_copy(best, winner, state.level.node_count);
    }
    ec_arena_free(&arena);
    return ok;
}
