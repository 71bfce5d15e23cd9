/* A harder search finds more modularity in any graph. So the real graph is searched once more, in
 * just the way that the rewired ones are: if it is itself random, it is then one sample among many.
 */
#include "explain/significance.h"

#include "graph/rewire.h"
#include "linkage/kmeans.h"
#include "objective/kinds.h"
#include "search/restarts/ensemble.h"

/* Sample 0 is the real graph. A few samples settle a plain case. */
enum {
    FIRST_SAMPLES = 6,
    ALL_SAMPLES = 14
};

#define PLAIN_Z 20.0
/* With 13 rewired graphs, Student's t puts one random graph in 200 above this. */
#define SIGNIFICANT_Z 3.2
/* A large graph differs measurably from its rewirings for the slightest reason, such as having
 * grown node by node. Communities must also add this share to the modularity. */
#define SMALLEST_EXCESS 0.02
/* Keeps these random streams apart from the search's. */
#define FIRST_STREAM (UINT64_C(1) << 42)

static const ec_ensemble_budget short_search = {
    .iteration = {.down = {.max_passes = 8}, .repeats = 1},
    .work = 2e5,
    .max_passes = 90,
    .share_of_starts = 0.75,
    .min_members = 2,
    .max_members = 4,
    .start_iterations = 2,
    .generation_size = 1,
    .perturbation_passes = 4,
};

/* The test's work in visits to an edge, where a node costs as much as several. */
enum {
    NODE_COST = 4,
    MAX_WORK_FOR_AUTO = 10000
};

bool ec_is_small_for_significance(uint32_t node_count, uint32_t edge_count) {
    return NODE_COST * (size_t)node_count + edge_count <= MAX_WORK_FOR_AUTO;
}

typedef struct {
    const ec_network *network;
    uint32_t seed;
    ec_task *task;
    size_t done;
    double modularity[ALL_SAMPLES];
} test;

/* A short search, with the k-means grouping as its one spectral start. */
static bool search(const test *run, const ec_network *network, double *modularity,
                   ec_error *error) {
    ec_arena arena = {0};
    ec_objective objective;
    ec_parallel_searches parallel = {
        .objective = &objective, .task = run->task, .random = {run->seed}};
    ec_partition best = {.label = EC_ARRAY(&arena, uint32_t, network->node_count)};
    ec_directions start = {.groups = best};
    bool ok = ec_arena_ok(&arena, error) && ec_make_model(network, &arena, &objective, error) &&
              ec_embed_and_group(&objective, false, run->seed, run->task, &start, error) &&
              ec_run_ensemble(&parallel, &start.groups, 1, &short_search, &best, error);
    *modularity = ok ? ec_value(&objective, &best) : 0;
    ec_parallel_searches_free(&parallel);
    ec_arena_free(&arena);
    return ok;
}

static bool take_sample(void *context, size_t item, size_t slot, ec_error *error) {
    (void)slot;
    test *run = context;
    size_t sample = run->done + item;
    ec_network rewired = {0};
    bool ok =
        (sample == 0 || ec_rewire(run->network, ec_random_stream(run->seed, FIRST_STREAM + sample),
                                  run->task, &rewired, error)) &&
        search(run, sample == 0 ? run->network : &rewired, &run->modularity[sample], error);
    ec_network_free(&rewired);
    return ok;
}

/* Large graphs go one at a time, to hold the memory down; each search uses all cores itself. */
static bool sample_up_to(test *run, size_t end, double progress_step, ec_error *error) {
    size_t at_once =
        ec_is_small_for_significance(run->network->node_count, run->network->edge_count)
            ? end - run->done
            : 1;
    bool ok = true;
    for (; ok && run->done < end; run->done += at_once) {
        ec_task_begin_phase(run->task, "refine",
                            run->task->fraction + progress_step * (double)at_once);
        ok = ec_parallel(run->task, at_once, take_sample, run, error);
    }
    return ok;
}

static ec_significance compare_samples(const test *run) {
    double count = (double)run->done - 1;
    double mean = 0;
    double squares = 0;
    for (size_t i = 1; i < run->done; i++) {
        mean += run->modularity[i] / count;
    }
    for (size_t i = 1; i < run->done; i++) {
        squares += (run->modularity[i] - mean) * (run->modularity[i] - mean);
    }
    /* Samples may all agree, but modularity moves in steps of about an edge. */
    double deviation = fmax(sqrt(squares / (count - 1)), 0.25 / run->network->edge_count);
    double excess = run->modularity[0] - mean;
    double z = fabs(excess) < EC_VALUE_GRAIN ? 0 : excess / deviation;
    return (ec_significance){true, mean, z, z >= SIGNIFICANT_Z && excess >= SMALLEST_EXCESS * mean};
}

bool ec_test_significance(const ec_network *network, uint32_t seed, ec_task *task,
                          ec_significance *outcome, ec_error *error) {
    test run = {network, seed, task};
    double progress_step = (0.99 - task->fraction) / ALL_SAMPLES;
    if (!sample_up_to(&run, FIRST_SAMPLES, progress_step, error)) {
        return false;
    }
    double z = compare_samples(&run).z;
    if (z > 0 && z < PLAIN_Z && !sample_up_to(&run, ALL_SAMPLES, progress_step, error)) {
        return false;
    }
    *outcome = compare_samples(&run);
    return true;
}
