#include "explain/resolution.h"

#include "explain/planted.h"
#include "explain/subdivide.h"
#include "graph/union_find.h"
#include "search/leiden/refinement.h"

typedef enum {
    FOLLOW_FIT, /* goes on to the resolution that fits the partition found, and so on */
    TRY_ONCE,
    DIVIDE /* then splits the communities, each at its own scale */
} strategy;

typedef struct {
    strategy kind;
    double resolution; /* in the objective's unit */
    int start;         /* which spectral one, or SINGLETONS */
} search_plan;

enum {
    SINGLETONS = -1,
    MAX_ROUNDS = 8,
    ITERATIONS = 3
};

/* Following the fit has several fixed points, hence several starts. It never leads to a coarse
 * partition, nor stops between two fixed points, hence the ladder. */
static const search_plan plans[] = {
    {FOLLOW_FIT, 1, 0},          {FOLLOW_FIT, 1, 1},           {FOLLOW_FIT, 1, SINGLETONS},
    {FOLLOW_FIT, 4, SINGLETONS}, {FOLLOW_FIT, 16, SINGLETONS}, {TRY_ONCE, 0.7, 1},
    {TRY_ONCE, 0.5, 1},          {TRY_ONCE, 0.35, 1},          {TRY_ONCE, 0.2, SINGLETONS},
    {TRY_ONCE, 0.1, SINGLETONS}, {TRY_ONCE, 1.4, 1},           {TRY_ONCE, 2, SINGLETONS},
    {DIVIDE, 1, SINGLETONS},
};

#define SETTLED 0.02
/* A partition of mixed scales is free to fit more, so it must win clearly: by this share of what
 * the best single resolution saves, and by these nats. */
#define MIXED_MARGIN_SHARE 0.02
#define MIXED_MARGIN 5.0

typedef struct {
    const ec_objective *objective;
    const ec_leiden_plan *iteration;
    const ec_description *description;
    const ec_partition *spectral;
    uint32_t *all_nodes;
    ec_partition trials[EC_COUNT(plans)];
    ec_fit fits[EC_COUNT(plans)];
    atomic_uint finished;
} fitting;

static bool optimize(const fitting *state, ec_search *search, search_plan plan, ec_partition *trial,
                     ec_error *error) {
    ec_level level = ec_level_of(state->objective);
    search->penalty = ec_scale_null_model(state->objective->null_model, plan.resolution);
    if (plan.start == SINGLETONS) {
        ec_fill_identity(trial->label, level.node_count);
    } else {
        ec_partition_copy(trial, &state->spectral[plan.start], level.node_count);
    }
    return ec_run_leiden(search, &level, trial->label, state->iteration, ITERATIONS, error) &&
           ec_split_and_measure(search, state->objective, trial, error);
}

/* Alternates between the best partition at a resolution and the best resolution for that
 * partition, and keeps the shortest description that it meets. */
static bool follow_fit(fitting *state, size_t item, ec_search *search, ec_error *error) {
    const ec_objective *objective = state->objective;
    search_plan plan = plans[item];
    ec_partition *trial = &state->trials[item];
    ec_fit *best = &state->fits[item];
    for (int round = 0; round < (plan.kind == FOLLOW_FIT ? MAX_ROUNDS : 1); round++) {
        double length = 0;
        if (!optimize(state, search, plan, trial, error) ||
            !ec_description_length(state->description, trial, &length, error)) {
            return false;
        }
        if (round == 0 || length < best->length) {
            ec_partition_copy(&best->partition, trial, objective->network->node_count);
            best->length = length;
            best->resolution = plan.resolution * objective->resolution_unit;
        }
        double next = ec_planted_fit(objective, trial).resolution / objective->resolution_unit;
        if (fabs(next - plan.resolution) < SETTLED * plan.resolution) {
            break;
        }
        plan.resolution = next;
    }
    return true;
}

/* Beside a large group, a resolution that parts two small ones may shatter the large one. */
static bool divide(fitting *state, size_t item, ec_search *search, ec_error *error) {
    const ec_subdivision how = {.iterations = ITERATIONS, .distinct_pairs = true};
    uint32_t nodes = state->objective->network->node_count;
    ec_fit *fit = &state->fits[item];
    ec_partition *parts = &state->trials[item];
    ec_subgraph whole;
    bool ok = ec_subgraph_init(&whole, state->objective, state->all_nodes, state->all_nodes, 0,
                               nodes, error);
    for (uint32_t round = 0, before = 0; ok && round < MAX_ROUNDS && fit->partition.count > before;
         round++) {
        before = fit->partition.count;
        ok = ec_subdivide(search, &whole, &fit->partition, how, parts, error) &&
             ec_keep_paying_splits(state->description, &fit->partition, parts, error);
        fit->is_mixed |= fit->partition.count > before;
    }
    ec_arena_free(&whole.arena);
    if (!ok) {
        return false;
    }
    ec_measure(state->objective, &fit->partition, NULL, search->node_weight);
    if (fit->is_mixed) {
        fit->resolution = ec_planted_fit(state->objective, &fit->partition).resolution;
    }
    return ec_description_length(state->description, &fit->partition, &fit->length, error);
}

static bool run_plan(void *context, size_t item, ec_search *search, ec_error *error) {
    fitting *state = context;
    bool ok = follow_fit(state, item, search, error);
    if (ok && plans[item].kind == DIVIDE) {
        ok = divide(state, item, search, error);
    }
    size_t count = EC_COUNT(plans);
    ec_task_report(search->task, (double)++state->finished / (double)count);
    return ok;
}

static ec_fit shortest(const fitting *state, double undivided) {
    const ec_fit *best = state->fits;
    const ec_fit *end = state->fits + EC_COUNT(plans);
    for (const ec_fit *fit = state->fits; fit < end; fit++) {
        best = !fit->is_mixed && fit->length < best->length ? fit : best;
    }
    double margin = MIXED_MARGIN + MIXED_MARGIN_SHARE * fmax(undivided - best->length, 0);
    for (const ec_fit *fit = state->fits; fit < end; fit++) {
        best = fit->length < best->length - margin ? fit : best;
    }
    return *best;
}

bool ec_fit_resolution(ec_parallel_searches *parallel, const ec_leiden_plan *iteration,
                       const ec_description *description,
                       const ec_partition spectral[EC_FIT_STARTS], ec_fit *fit, ec_error *error) {
    const ec_network *network = parallel->objective->network;
    uint32_t node_count = network->node_count;
    ec_arena arena = {0};
    fitting state = {parallel->objective, iteration, description, spectral};
    state.all_nodes = EC_ARRAY(&arena, uint32_t, node_count);
    if (state.all_nodes) {
        ec_fill_identity(state.all_nodes, node_count);
    }
    for (size_t i = 0; i < EC_COUNT(plans); i++) {
        state.trials[i].label = EC_ARRAY(&arena, uint32_t, node_count);
        state.fits[i].partition.label = EC_ARRAY(&arena, uint32_t, node_count);
    }
    bool ok = ec_arena_ok(&arena, error) &&
              ec_run_parallel_searches(parallel, EC_COUNT(plans), run_plan, &state, error);
    if (ok) {
        ec_fit best = shortest(&state, ec_undivided_length(description));
        ec_partition_copy(&fit->partition, &best.partition, node_count);
        best.partition = fit->partition;
        *fit = best;
    }
    ec_arena_free(&arena);
    return ok;
}
