#include "explain/resolution.h"

#include "explain/planted.h"
#include "explain/subdivide.h"
#include "graph/union_find.h"
#include "search/leiden/connected_parts.h"

typedef enum {
    FOLLOW_FIT, /* searches, fits a resolution to the partition found, and repeats with that */
    TRY_ONCE,   /* searches at the given resolution only */
    DIVIDE      /* searches once, and then splits each community at its own scale */
} strategy;

/* The partition that a search starts from. The spectral ones index ec_fit_resolution's array. */
enum {
    SINGLETONS = -1,
    SPECTRAL_CUT = 0,
    KMEANS = 1
};

typedef struct {
    strategy kind;
    double resolution; /* in multiples of the objective's resolution_unit */
    int start;
} search_plan;

enum {
    MAX_ROUNDS = 8, /* of refitting the resolution, or of splitting */
    ITERATIONS = 3  /* Leiden iterations in each search */
};

/* FOLLOW_FIT has several fixed points, so it runs from several starts. It never arrives at a coarse
 * partition, and never stops between two fixed points, so a range of fixed resolutions is tried as
 * well. */
static const search_plan plans[] = {
    {.kind = FOLLOW_FIT, .resolution = 1, .start = SPECTRAL_CUT},
    {.kind = FOLLOW_FIT, .resolution = 1, .start = KMEANS},
    {.kind = FOLLOW_FIT, .resolution = 1, .start = SINGLETONS},
    {.kind = FOLLOW_FIT, .resolution = 4, .start = SINGLETONS},
    {.kind = FOLLOW_FIT, .resolution = 16, .start = SINGLETONS},
    {.kind = TRY_ONCE, .resolution = 0.7, .start = KMEANS},
    {.kind = TRY_ONCE, .resolution = 0.5, .start = KMEANS},
    {.kind = TRY_ONCE, .resolution = 0.35, .start = KMEANS},
    {.kind = TRY_ONCE, .resolution = 0.2, .start = SINGLETONS},
    {.kind = TRY_ONCE, .resolution = 0.1, .start = SINGLETONS},
    {.kind = TRY_ONCE, .resolution = 1.4, .start = KMEANS},
    {.kind = TRY_ONCE, .resolution = 2, .start = SINGLETONS},
    {.kind = DIVIDE, .resolution = 1, .start = SINGLETONS},
};

/* FOLLOW_FIT has converged once the resolution changes by less than this share. */
#define RESOLUTION_TOLERANCE 0.02
/* A partition of mixed scales has more freedom to fit the graph, so it must win by a margin: this
 * share of what the best single resolution saves, plus this many nats. */
#define MIXED_MARGIN_SHARE 0.02
#define MIXED_MARGIN 5.0

/* The state that the parallel searches share. Search i writes only trials[i] and fits[i]. */
typedef struct {
    const ec_objective *objective;
    const ec_leiden_plan *iteration;
    const ec_description *description;
    const ec_partition *spectral;
    uint32_t *all_nodes;                  /* 0, 1, 2, ...: the whole network as a subgraph */
    ec_partition trials[EC_COUNT(plans)]; /* each search's working partition */
    ec_fit fits[EC_COUNT(plans)];         /* each search's best so far */
    atomic_uint finished; /* counts the searches that have ended, for the progress */
} fitting;

/* Runs Leiden from the plan's start at the plan's resolution. Leaves *trial measured, with
 * connected communities. */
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

/* Alternates between finding the best partition at a resolution and the best resolution for that
 * partition (Newman 2016), and keeps the partition with the shortest description. Unless the plan
 * is FOLLOW_FIT, it stops after the first search. */
static bool follow_fit(fitting *state, size_t item, ec_search *search, ec_error *error) {
    const ec_objective *objective = state->objective;
    search_plan plan = plans[item];
    ec_partition *trial = &state->trials[item];
    ec_fit *best = &state->fits[item];
    int rounds = plan.kind == FOLLOW_FIT ? MAX_ROUNDS : 1;
    for (int round = 0; round < rounds; round++) {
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
        if (fabs(next - plan.resolution) < RESOLUTION_TOLERANCE * plan.resolution) {
            break;
        }
        plan.resolution = next;
    }
    return true;
}

/* Subdivides each community on its own, repeatedly, keeping the splits that shorten the
 * description. This finds groups of very different sizes, where a single resolution that separates
 * two small groups would shatter a large one. */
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
             ec_keep_shorter_splits(state->description, &fit->partition, parts, error);
        if (fit->partition.count > before) {
            fit->is_mixed = true;
        }
    }
    ec_arena_free(&whole.arena);
    if (!ok) {
        return false;
    }
    ec_measure(state->objective, &fit->partition, NULL, search->community_weight);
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

/* Returns the fit with the shortest description, where one of mixed scales must win by the margin.
 * `undivided` is the description length with all nodes in one community. */
static ec_fit best_fit(const fitting *state, double undivided) {
    const ec_fit *best = state->fits;
    const ec_fit *end = state->fits + EC_COUNT(plans);
    for (const ec_fit *fit = state->fits; fit < end; fit++) {
        if (!fit->is_mixed && fit->length < best->length) {
            best = fit;
        }
    }
    double margin = MIXED_MARGIN + MIXED_MARGIN_SHARE * fmax(undivided - best->length, 0);
    for (const ec_fit *fit = state->fits; fit < end; fit++) {
        if (fit->length < best->length - margin) {
            best = fit;
        }
    }
    return *best;
}

bool ec_fit_resolution(ec_parallel_searches *parallel, const ec_leiden_plan *iteration,
                       const ec_description *description,
                       const ec_partition spectral[EC_FIT_STARTS], ec_fit *fit, ec_error *error) {
    const ec_network *network = parallel->objective->network;
    uint32_t node_count = network->node_count;
    ec_arena arena = {0};
    fitting state = {.objective = parallel->objective,
                     .iteration = iteration,
                     .description = description,
                     .spectral = spectral};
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
        ec_fit best = best_fit(&state, ec_undivided_length(description));
        ec_partition_copy(&fit->partition, &best.partition, node_count);
        best.partition = fit->partition;
        *fit = best;
    }
    ec_arena_free(&arena);
    return ok;
}
