#include "search/constraints/constrained_search.h"

#include "graph/union_find.h"
#include "search/constraints/repair.h"
#include "search/restarts/perturbation.h"

enum {
    ROUNDS = 3,
    ITERATIONS = 2,   /* in a round */
    MAX_PASSES = 300, /* of a run, beside the next */
    MIN_WORK = 20000000,
    MAX_BEYOND = 3
};

typedef struct {
    ec_partition trial;
    ec_partition found; /* with no communities if none was */
    uint32_t attached;
} attempt;

typedef struct {
    const ec_constraints *wanted;
    const ec_constrained_plan *plan;
    ec_level level;
    const ec_partition *best;
    uint32_t attached; /* in the best, or at first by a guess */
    unsigned repeat;
    attempt attempts[EC_MAX_CONSTRAINED_STARTS];
} contest;

static bool keep_if_better(const ec_objective *objective, const ec_partition *found,
                           ec_partition *best) {
    bool is_better = found->count > 0 && ec_beats_best(objective, found, best);
    if (is_better) {
        ec_partition_copy(best, found, objective->network->node_count);
    }
    return is_better;
}

bool ec_keep_if_feasible_and_better(ec_search *search, const ec_constraints *wanted,
                                    ec_partition *partition, ec_partition *best, ec_error *error) {
    uint32_t nodes = wanted->objective->network->node_count;
    ec_arena arena = {0};
    ec_connected_part *pieces = EC_SPARSE_ARRAY(&arena, ec_connected_part, nodes);
    bool hold = false;
    partition->count = ec_renumber(partition->label, nodes, nodes, search->scratch);
    bool ok = ec_arena_ok(&arena, error) &&
              ec_check_constraints(search, wanted, partition, pieces, &hold, error);
    if (hold) {
        ec_measure(wanted->objective, partition, NULL, search->node_weight);
        keep_if_better(wanted->objective, partition, best);
    }
    ec_arena_free(&arena);
    return ok;
}

/* Crumbs are components of under half a community's share. They give up their places only to
 * communities that there would be anyway. */
static uint32_t guess_attached(const ec_constraints *wanted, uint32_t free_count) {
    const ec_network *network = wanted->objective->network;
    uint32_t crumbs = 0;
    for (uint32_t component = 1; component < network->component_count; component++) {
        uint64_t size = ec_component_size(network, component);
        crumbs += 2 * size * wanted->count < network->node_count ? 1 : 0;
    }
    return EC_MIN(crumbs, free_count - EC_MIN(free_count, wanted->count));
}

/* Every other run tries another number: near the best so far, or anywhere. */
static uint32_t attached_for(const contest *state, size_t item, ec_random *random) {
    const ec_network *network = state->wanted->objective->network;
    int64_t count = state->wanted->count;
    int64_t fewest = EC_MAX(network->component_count - count, 0);
    int64_t most = EC_MIN(network->component_count - 1, network->node_count - count);
    int64_t attached = state->attached;
    if (item % 4 == 2) {
        attached += ec_random_below(random, 2) == 0 ? 1 : -1;
    } else if (item % 4 == 3) {
        int64_t choices[] = {fewest, most,
                             fewest + ec_random_below(random, (uint32_t)(most - fewest + 1))};
        attached = choices[(item / 4 + state->repeat) % EC_COUNT(choices)];
    }
    return count ? (uint32_t)EC_MIN(EC_MAX(attached, fewest), most) : 0;
}

static bool load_start(const contest *state, ec_constrained_start start, ec_search *search,
                       ec_partition *trial, ec_error *error) {
    if (start.partition) {
        ec_partition_copy(trial, start.partition, state->level.node_count);
    } else {
        ec_fill_identity(trial->label, state->level.node_count);
    }
    ec_null_model penalty = search->penalty;
    search->penalty = ec_scale_null_model(penalty, start.scale);
    search->limits = state->wanted->limits;
    search->limits.min_size = 0;
    search->limits.keeps_count = false;
    bool ok = ec_run_leiden(search, &state->level, trial->label, &state->plan->iteration,
                            start.scale > 0 && state->level.arc_count > 0 ? ITERATIONS : 0, error);
    search->penalty = penalty;
    search->limits = state->wanted->limits;
    return ok;
}

static bool improve(const contest *state, ec_repairer *repairer, attempt *own, uint32_t beyond,
                    ec_error *error) {
    const ec_constrained_plan *plan = state->plan;
    ec_search *search = repairer->shifter.search;
    for (unsigned round = 1;; round++) {
        bool hold = false;
        if (!ec_repair(repairer, &own->trial, round == 1 ? beyond : 0, &hold, error)) {
            return false;
        }
        if (hold && keep_if_better(state->wanted->objective, &own->trial, &own->found)) {
            own->attached = repairer->attached;
        }
        if (!hold || round == ROUNDS || state->level.arc_count == 0) {
            return true;
        }
        unsigned perturbation_passes = round + 1 == ROUNDS ? plan->perturbation_passes : 0;
        if (!ec_run_leiden(search, &state->level, own->trial.label, &plan->iteration, ITERATIONS,
                           error) ||
            !ec_try_perturbations(search, &state->level, own->trial.label, perturbation_passes,
                                  error)) {
            return false;
        }
    }
}

static bool run_start(void *context, size_t item, ec_search *search, ec_error *error) {
    contest *state = context;
    const ec_constrained_plan *plan = state->plan;
    attempt *own = &state->attempts[item];
    ec_constrained_start start = plan->starts[item];
    uint32_t beyond = 0;
    if (state->repeat > 0 && state->best->count > 0 && item % 2 == 0) {
        start = (ec_constrained_start){.partition = state->best};
        beyond = 1 + ec_random_below(&search->random, MAX_BEYOND);
    }
    ec_repairer repairer;
    bool ok = ec_repairer_init(&repairer, search, state->wanted, &plan->iteration, error);
    repairer.max_work =
        MIN_WORK + (double)MAX_PASSES * (state->level.arc_count + state->level.node_count);
    repairer.attached = attached_for(state, item, &search->random);
    ok = ok && load_start(state, start, search, &own->trial, error) &&
         improve(state, &repairer, own, beyond, error);
    ec_arena_free(&repairer.arena);
    ec_task_report(search->task, (state->repeat + (double)(item + 1) / (double)plan->start_count) /
                                     (plan->repeats + 1));
    return ok;
}

bool ec_constrained_search(ec_parallel_searches *parallel, const ec_constraints *wanted,
                           const ec_constrained_plan *plan, ec_partition *best, ec_error *error) {
    ec_arena arena = {0};
    contest state = {.wanted = wanted,
                     .plan = plan,
                     .level = ec_level_of(wanted->objective),
                     .best = best,
                     .attached = guess_attached(wanted, plan->free_count)};
    for (size_t i = 0; i < plan->start_count; i++) {
        state.attempts[i].trial.label = EC_ARRAY(&arena, uint32_t, state.level.node_count);
        state.attempts[i].found.label = EC_ARRAY(&arena, uint32_t, state.level.node_count);
    }
    bool ok = ec_arena_ok(&arena, error);
    for (; ok && state.repeat <= plan->repeats; state.repeat++) {
        ok = ec_run_parallel_searches(parallel, plan->start_count, run_start, &state, error);
        for (size_t i = 0; ok && i < plan->start_count; i++) {
            if (keep_if_better(wanted->objective, &state.attempts[i].found, best)) {
                state.attached = state.attempts[i].attached;
            }
        }
    }
    ec_arena_free(&arena);
    return ok;
}
