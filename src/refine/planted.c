#include "refine/planted.h"

#include "refine/leiden.h"

/* The iteration has several fixed points, so it starts from each spectral start at resolution 1,
 * and from singletons at each of these. */
static const double singleton_resolutions[] = {1, 4, 16};

enum {
    CHAIN_COUNT = EC_FIT_STARTS + EC_COUNT(singleton_resolutions),
    MAX_ROUNDS = 8,
    ITERATIONS = 3
};

#define SETTLED 0.02
/* Keeps these runs' random streams apart from the ensemble's. */
#define FIRST_RUN (UINT64_C(1) << 40)

ec_planted_model ec_planted_fit(const ec_partition *partition, const ec_network *network) {
    /* Half an edge on each side keeps both rates positive and finite. */
    double edges = network->edge_count;
    double coverage = (edges * partition->coverage + 0.5) / (edges + 1);
    double expected = (edges * partition->expected + 0.5) / (edges + 1);
    ec_planted_model model = {coverage / expected, (1 - coverage) / (1 - expected), 1};
    double log_ratio = log(model.inside / model.outside);
    if (fabs(log_ratio) > 1e-9) {
        model.resolution = (model.inside - model.outside) / log_ratio;
    }
    return model;
}

static double log_factorial(double count) {
    int sign = 0;
    return lgamma_r(count + 1, &sign);
}

static double log_choose(double total, double chosen) {
    return log_factorial(total) - log_factorial(chosen) - log_factorial(total - chosen);
}

/* What knowing that a share of the edges lies where chance would put `expected` saves, an edge. */
static double saving(double share, double expected) {
    return share > 0 && expected > 0 ? share * log(share / expected) : 0;
}

/* The cost of naming the communities' sizes, their members and their numbers of edges, less what
 * all that saves in naming the edges. Each community has a density of its own (Zhang and Peixoto
 * 2020): with one for all, small communities are worth merging. */
bool ec_description_length(const ec_partition *partition, const ec_network *network, double *length,
                           ec_error *error) {
    ec_arena arena = {0};
    double *size = EC_ARRAY(&arena, double, partition->count);
    double *volume = EC_ARRAY(&arena, double, partition->count);
    double *inside = EC_ARRAY(&arena, double, partition->count);
    bool ok = ec_arena_ok(&arena, error);
    const uint32_t *label = partition->label;
    for (uint32_t node = 0; ok && node < network->node_count; node++) {
        size[label[node]]++;
        volume[label[node]] += network->strength[node] / network->total_strength;
        inside[label[node]] += 2 * network->loop_weight[node] / network->total_strength;
    }
    for (uint32_t i = 0; ok && i < network->edge_count; i++) {
        ec_edge edge = network->edges[i];
        if (label[edge.source] == label[edge.target]) {
            inside[label[edge.source]] += 2 * edge.weight / network->total_strength;
        }
    }
    double nodes = network->node_count;
    double edges = network->edge_count;
    double count = partition->count;
    *length = log_choose(nodes - 1, count - 1) + log_factorial(nodes) +
              log_choose(edges * partition->coverage + count - 1, count - 1) -
              edges * saving(1 - partition->coverage, 1 - partition->expected);
    for (uint32_t i = 0; ok && i < partition->count; i++) {
        *length -= log_factorial(size[i]) + edges * saving(inside[i], volume[i] * volume[i]);
    }
    ec_arena_free(&arena);
    return ok;
}

typedef struct {
    ec_partition trial;
    ec_partition best;
    double length;
    double resolution;
} chain;

typedef struct {
    ec_refiner *refiner;
    const ec_partition *spectral;
    chain chains[CHAIN_COUNT];
    atomic_uint finished;
} search;

/* Alternates between the best partition at a resolution and the best resolution for that partition,
 * and keeps the shortest description that it meets. */
static bool run_chain(void *context, size_t item, size_t slot, ec_error *error) {
    search *state = context;
    ec_refiner *refiner = state->refiner;
    chain *run = &state->chains[item];
    ec_refiner_slot *work = ec_refiner_begin_run(refiner, slot, FIRST_RUN + item, error);
    if (!work) {
        return false;
    }
    const ec_partition *start = item < EC_FIT_STARTS ? &state->spectral[item] : NULL;
    double resolution = start ? 1 : singleton_resolutions[item - EC_FIT_STARTS];
    for (int round = 0; round < MAX_ROUNDS; round++) {
        ec_refiner_set_resolution(refiner, work, resolution);
        ec_refiner_load(refiner, start, run->trial.label);
        ec_leiden(&work->space, &refiner->base, run->trial.label, ITERATIONS);
        double length = 0;
        if (!ec_refiner_finish(refiner, work, &run->trial, error) ||
            !ec_description_length(&run->trial, refiner->network, &length, error)) {
            return false;
        }
        if (round == 0 || length < run->length) {
            ec_partition_copy(&run->best, &run->trial, refiner->network->node_count);
            run->length = length;
            run->resolution = resolution;
        }
        double next = ec_planted_fit(&run->trial, refiner->network).resolution;
        if (fabs(next - resolution) < SETTLED * resolution) {
            break;
        }
        resolution = next;
    }
    ec_task_report(refiner->task, (double)++state->finished / CHAIN_COUNT);
    return true;
}

bool ec_fit_resolution(ec_refiner *refiner, const ec_partition *spectral, double *resolution,
                       ec_partition *fitted, ec_error *error) {
    uint32_t node_count = refiner->network->node_count;
    ec_arena arena = {0};
    search state = {.refiner = refiner, .spectral = spectral};
    for (size_t i = 0; i < CHAIN_COUNT; i++) {
        state.chains[i].trial.label = EC_ARRAY(&arena, uint32_t, node_count);
        state.chains[i].best.label = EC_ARRAY(&arena, uint32_t, node_count);
    }
    bool ok = ec_arena_ok(&arena, error) &&
              ec_parallel(refiner->task, CHAIN_COUNT, run_chain, &state, error);
    if (ok) {
        const chain *winner = state.chains;
        for (size_t i = 1; i < CHAIN_COUNT; i++) {
            winner = state.chains[i].length < winner->length ? &state.chains[i] : winner;
        }
        ec_partition_copy(fitted, &winner->best, node_count);
        *resolution = winner->resolution;
    }
    ec_arena_free(&arena);
    return ok;
}
