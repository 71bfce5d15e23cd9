#include "search/constraints/constrained_search.h"

#include "graph/union_find.h"
#include "search/constraints/repair.h"
#include "search/restarts/perturbation.h"
enum {
    ROUNDS = 3,       /* repairs in a run, with Leiden iterations between them */
    ITERATIONS = 2,   /* of Leiden, between two repairs */
    MAX_PASSES = 300, /* a run stops repairing after this many passes' work plus BASE_WORK */
    BASE_WORK = 20000000,
    /* While every run fails, the base work that each planned run adds to the search's budget. */
    BASE_WORK_IF_FAILING = 2000000,
    /* That budget is this many times as large once a run has come within NEAR_MISS nodes. */
    NEAR_MISS_FACTOR = 8,
    NEAR_MISS = 3,
    MAX_EXTRA_SPLITS = 3 /* for a run that starts from the best partition; see ec_repair */
};

/* The state of the runs from one start. */
typedef struct {
    ec_partition trial;      /* the partition being worked on */
    ec_partition found;      /* the best feasible one; its count is 0 if there is none */
    uint32_t attached_count; /* the repairer's attached_count when that was found */
    double work;             /* of all these runs */
    double lowest_violation; /* that any of their repairs reached */
} attempt;

typedef struct {
    const ec_constraints *constraints;
    const ec_constrained_plan *plan;
    ec_level level;
    const ec_partition *best;
    uint32_t attached_count; /* that of the best partition, or at first a guess */
    unsigned repeat;
    attempt attempts[EC_MAX_CONSTRAINED_STARTS];
} multistart;

/* Returns `base_work` plus the work of MAX_PASSES passes over the level. */
static double with_passes(const ec_level *level, double base_work) {
    return base_work + MAX_PASSES * ((double)level->arc_count + level->node_count);
}

/* Copies `found` to *best if it is a partition and is better. Returns whether it did. */
static bool keep_if_better(const ec_objective *objective, const ec_partition *found,
                           ec_partition *best) {
    bool is_better = found->count > 0 && ec_beats_best(objective, found, best);
    if (is_better) {
        ec_partition_copy(best, found, objective->network->node_count);
    }
    return is_better;
}

bool ec_keep_if_feasible_and_better(ec_search *search, const ec_constraints *constraints,
                                    ec_partition *partition, ec_partition *best, ec_error *error) {
    uint32_t nodes = constraints->objective->network->node_count;
    ec_arena arena = {0};
    ec_connected_part *parts = EC_SPARSE_ARRAY(&arena, ec_connected_part, nodes);
    bool is_feasible = false;
    partition->count = ec_renumber(partition->label, nodes, nodes, search->scratch);
    bool ok = ec_arena_ok(&arena, error) &&
              ec_check_constraints(search, constraints, partition, parts, &is_feasible, error);
    if (is_feasible) {
        ec_measure(constraints->objective, partition, NULL, search->community_weight);
        keep_if_better(constraints->objective, partition, best);
    }
    ec_arena_free(&arena);
    return ok;
}

/* Guesses how many components should be attached to other communities instead of counting as their
 * own. It counts the tiny ones, below half of the mean community size, but no more than the number
 * by which the unconstrained partition exceeds the required count. */
static uint32_t guess_attached_count(const ec_constraints *constraints, uint32_t free_count) {
    const ec_network *network = constraints->objective->network;
    uint32_t tiny_components = 0;
    for (uint32_t component = 1; component < network->component_count; component++) {
        uint64_t size = ec_component_size(network, component);
        if (2 * size * constraints->count < network->node_count) {
            tiny_components++;
        }
    }
    return EC_MIN(tiny_components, free_count - EC_MIN(free_count, constraints->count));
}

/* Returns the number of attached components for run `item`. Of every four runs, two use the best
 * number so far, one tries one more or one fewer, and one tries the minimum, the maximum or a
 * random number. */
static uint32_t choose_attached_count(const multistart *state, size_t item, ec_random *random) {
    const ec_network *network = state->constraints->objective->network;
    int64_t count = state->constraints->count;
    int64_t min_attached = EC_MAX(network->component_count - count, 0);
    int64_t max_attached = EC_MIN(network->component_count - 1, network->node_count - count);
    int64_t attached_count = state->attached_count;
    if (item % 4 == 2) {
        attached_count += ec_random_below(random, 2) == 0 ? 1 : -1;
    } else if (item % 4 == 3) {
        int64_t choices[] = {
            min_attached, max_attached,
            min_attached + ec_random_below(random, (uint32_t)(max_attached - min_attached + 1))};
        attached_count = choices[(item / 4 + state->repeat) % EC_COUNT(choices)];
    }
    return count ? (uint32_t)EC_MIN(EC_MAX(attached_count, min_attached), max_attached) : 0;
}

/* Copies a start into *trial, and improves it at its own resolution if it has a scale. Leaves the
 * search with the limits of the constraints. */
static bool load_start(const multistart *state, ec_constrained_start start, ec_search *search,
                       ec_partition *trial, ec_error *error) {
    if (start.partition) {
        ec_partition_copy(trial, start.partition, state->level.node_count);
    } else {
        ec_fill_identity(trial->label, state->level.node_count);
    }
    ec_null_model penalty = search->penalty;
    search->penalty = ec_scale_null_model(penalty, start.scale);
    search->limits = state->constraints->limits;
    search->limits.min_size = 0;
    search->limits.keeps_count = false;
    bool ok = ec_run_leiden(search, &state->level, trial->label, &state->plan->iteration,
                            start.scale > 0 && state->level.arc_count > 0 ? ITERATIONS : 0, error);
    search->penalty = penalty;
    search->limits = state->constraints->limits;
    return ok;
}

/* Alternates repairs and Leiden iterations on own->trial, and keeps the best feasible partition in
 * own->found. Stops early if a repair fails to make it feasible. */
static bool improve(const multistart *state, ec_repairer *repairer, attempt *own,
                    uint32_t extra_splits, ec_error *error) {
    const ec_constrained_plan *plan = state->plan;
    ec_search *search = repairer->shifter.search;
    for (unsigned round = 1;; round++) {
        bool is_feasible = false;
        if (!ec_repair(repairer, &own->trial, round == 1 ? extra_splits : 0, &is_feasible, error)) {
            return false;
        }
        if (is_feasible &&
            keep_if_better(state->constraints->objective, &own->trial, &own->found)) {
            own->attached_count = repairer->attached_count;
        }
        if (!is_feasible || round == ROUNDS || state->level.arc_count == 0) {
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

/* One parallel run, from start number `item` or from the best partition so far. */
static bool run_start(void *context, size_t item, ec_search *search, ec_error *error) {
    multistart *state = context;
    const ec_constrained_plan *plan = state->plan;
    attempt *own = &state->attempts[item];
    ec_constrained_start start = plan->starts[item];
    uint32_t extra_splits = 0;
    if (state->repeat > 0 && state->best->count > 0 && item % 2 == 0) {
        start = (ec_constrained_start){.partition = state->best};
        extra_splits = 1 + ec_random_below(&search->random, MAX_EXTRA_SPLITS);
    }
    ec_repairer repairer;
    bool ok = ec_repairer_init(&repairer, search, state->constraints, &plan->iteration, error);
    repairer.min_work = with_passes(&state->level, BASE_WORK_IF_FAILING);
    repairer.max_work = with_passes(&state->level, BASE_WORK);
    repairer.attached_count = choose_attached_count(state, item, &search->random);
    ok = ok && load_start(state, start, search, &own->trial, error) &&
         improve(state, &repairer, own, extra_splits, error);
    own->work += search->work;
    own->lowest_violation = fmin(own->lowest_violation, repairer.lowest_violation);
    ec_arena_free(&repairer.arena);
    double repeats_done = state->repeat + (double)(item + 1) / (double)plan->start_count;
    ec_task_report(search->task, fmin(repeats_done / (plan->repeats + 1), 1));
    return ok;
}

/* Whether to run the starts once more. */
static bool should_repeat(const multistart *state) {
    const ec_constrained_plan *plan = state->plan;
    if (state->repeat == 0 || state->best->count > 0) {
        return state->repeat <= plan->repeats;
    }
    double work = 0;
    double lowest_violation = INFINITY;
    for (size_t i = 0; i < plan->start_count; i++) {
        work += state->attempts[i].work;
        lowest_violation = fmin(lowest_violation, state->attempts[i].lowest_violation);
    }
    double budget = (double)plan->start_count * (plan->repeats + 1) *
                    with_passes(&state->level, BASE_WORK_IF_FAILING);
    if (lowest_violation <= NEAR_MISS) {
        budget *= NEAR_MISS_FACTOR;
    }
    return work < budget && state->repeat <= plan->repeats + plan->spare_repeats;
}

bool ec_constrained_search(ec_parallel_searches *parallel, const ec_constraints *constraints,
                           const ec_constrained_plan *plan, ec_partition *best, ec_error *error) {
    ec_arena arena = {0};
    multistart state = {.constraints = constraints,
                        .plan = plan,
                        .level = ec_level_of(constraints->objective),
                        .best = best,
                        .attached_count =
                            guess_attached_count(constraints, plan->unconstrained_count)};
    for (size_t i = 0; i < plan->start_count; i++) {
        state.attempts[i].lowest_violation = INFINITY;
        state.attempts[i].trial.label = EC_ARRAY(&arena, uint32_t, state.level.node_count);
        state.attempts[i].found.label = EC_ARRAY(&arena, uint32_t, state.level.node_count);
    }
    bool ok = ec_arena_ok(&arena, error);
    for (; ok && should_repeat(&state); state.repeat++) {
        ok = ec_run_parallel_searches(parallel, plan->start_count, run_start, &state, error);
        for (size_t i = 0; ok && i < plan->start_count; i++) {
            if (keep_if_better(constraints->objective, &state.attempts[i].found, best)) {
                state.attached_count = state.attempts[i].attached_count;
            }
        }
    }
    ec_arena_free(&arena);
    return ok;
}
