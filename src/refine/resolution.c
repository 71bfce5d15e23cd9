#include "refine/resolution.h"

#include "refine/leiden.h"
#include "refine/planted.h"
#include "refine/subdivide.h"

typedef enum {
    FOLLOW_FIT, /* goes on to the resolution that fits the partition found, and so on */
    TRY_ONCE,
    DIVIDE /* then splits the communities, each at its own scale */
} strategy;

typedef struct {
    strategy kind;
    double resolution;
    int start; /* which spectral one, or SINGLETONS */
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
/* Keeps these runs' random streams apart from the ensemble's. */
#define FIRST_RUN (UINT64_C(1) << 40)

typedef struct {
    ec_refiner *refiner;
    const ec_description *description;
    const ec_partition *spectral;
    ec_partition trials[EC_COUNT(plans)];
    ec_fit fits[EC_COUNT(plans)];
    atomic_uint finished;
} search;

static bool optimize(const search *state, ec_refiner_slot *work, search_plan plan,
                     ec_partition *trial, ec_error *error) {
    const ec_refiner *refiner = state->refiner;
    ec_refiner_set_resolution(refiner, work, plan.resolution);
    ec_refiner_load(refiner, plan.start == SINGLETONS ? NULL : &state->spectral[plan.start],
                    trial->label);
    ec_leiden(&work->space, &refiner->base, trial->label, ITERATIONS);
    return ec_refiner_finish(refiner, work, trial, error);
}

/* Alternates between the best partition at a resolution and the best resolution for that
 * partition, and keeps the shortest description that it meets. */
static bool follow_fit(search *state, size_t item, ec_refiner_slot *work, ec_error *error) {
    const ec_network *network = state->refiner->network;
    search_plan plan = plans[item];
    ec_partition *trial = &state->trials[item];
    ec_fit *best = &state->fits[item];
    for (int round = 0; round < (plan.kind == FOLLOW_FIT ? MAX_ROUNDS : 1); round++) {
        double length = 0;
        if (!optimize(state, work, plan, trial, error) ||
            !ec_description_length(state->description, trial, &length, error)) {
            return false;
        }
        if (round == 0 || length < best->length) {
            ec_partition_copy(&best->partition, trial, network->node_count);
            best->length = length;
            best->resolution = plan.resolution;
        }
        double next = ec_planted_fit(trial, network).resolution;
        if (fabs(next - plan.resolution) < SETTLED * plan.resolution) {
            break;
        }
        plan.resolution = next;
    }
    return true;
}

/* Beside a large group, a resolution that parts two small ones may shatter the large one. */
static bool divide(search *state, size_t item, ec_refiner_slot *work, ec_error *error) {
    const ec_network *network = state->refiner->network;
    ec_fit *fit = &state->fits[item];
    ec_partition *parts = &state->trials[item];
    ec_level_fill(&work->core, network);
    for (uint32_t round = 0, before = 0; round < MAX_ROUNDS && fit->partition.count > before;
         round++) {
        before = fit->partition.count;
        parts->count =
            ec_subdivide(&work->space, &work->core, fit->partition.label,
                         (ec_subdivision){ITERATIONS, .distinct_pairs = true}, parts->label);
        if (!ec_workspace_ok(&work->space, error) ||
            !ec_keep_paying_splits(state->description, &fit->partition, parts, error)) {
            return false;
        }
        fit->is_mixed |= fit->partition.count > before;
    }
    ec_partition_measure(&fit->partition, network, work->scratch);
    if (fit->is_mixed) {
        fit->resolution = ec_planted_fit(&fit->partition, network).resolution;
    }
    return ec_description_length(state->description, &fit->partition, &fit->length, error);
}

static bool run_plan(void *context, size_t item, size_t slot, ec_error *error) {
    search *state = context;
    ec_refiner_slot *work = ec_refiner_begin_run(state->refiner, slot, FIRST_RUN + item, error);
    bool ok = work && follow_fit(state, item, work, error) &&
              (plans[item].kind != DIVIDE || divide(state, item, work, error));
    size_t count = EC_COUNT(plans);
    ec_task_report(state->refiner->task, (double)++state->finished / (double)count);
    return ok;
}

static ec_fit shortest(const search *state, double undivided) {
    const ec_fit *best = state->fits;
    const ec_fit *end = state->fits + EC_COUNT(plans);
    for (const ec_fit *fit = state->fits; fit < end; fit++) {
        best = !fit->is_mixed && fit->length < best->length ? fit : best;
    }
    double margin = MIXED_MARGIN + MIXED_MARGIN_SHARE * fmax(undivided - best->length, 0);
    for (const ec_fit *fit = state->fits; fit < end; fit++) {
        best = fit->length < best->length - margin ? fit : best;
    }
    /* Faint groups are real well before they pay for naming each member. Where nothing pays, the
     * criterion has no opinion, and modularity's own resolution stands. */
    return best->length < undivided - 1 ? *best : (ec_fit){best->partition, 1, INFINITY};
}

bool ec_fit_resolution(ec_refiner *refiner, const ec_description *description,
                       const ec_partition spectral[EC_FIT_STARTS], ec_fit *fit, ec_error *error) {
    uint32_t node_count = refiner->network->node_count;
    ec_arena arena = {0};
    search state = {refiner, description, spectral};
    for (size_t i = 0; i < EC_COUNT(plans); i++) {
        state.trials[i].label = EC_ARRAY(&arena, uint32_t, node_count);
        state.fits[i].partition.label = EC_ARRAY(&arena, uint32_t, node_count);
    }
    ec_partition components = {ec_node_components(refiner->network, &arena),
                               refiner->network->component_count};
    double undivided = 0;
    bool ok = ec_arena_ok(&arena, error) &&
              ec_description_length(description, &components, &undivided, error) &&
              ec_parallel_limited(refiner->task, EC_COUNT(plans), refiner->at_once, run_plan,
                                  &state, error);
    if (ok) {
        ec_fit best = shortest(&state, undivided);
        ec_partition_copy(&fit->partition, &best.partition, node_count);
        best.partition = fit->partition;
        *fit = best;
    }
    ec_arena_free(&arena);
    return ok;
}
