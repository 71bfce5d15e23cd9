/* A longer search finds more modularity in any graph, so the job's own result cannot be compared
 * with short searches of random graphs. The real graph is therefore searched again, exactly as the
 * rewired ones are. If it is itself random, it is then just one more sample. */
#include "explain/significance.h"

#include "graph/rewire.h"
#include "linkage/kmeans.h"
#include "objective/kinds.h"
#include "search/restarts/ensemble.h"

/* Sample 0 is the real graph, and the others are rewired. The test stops after the first samples if
 * their z-score is at most 0 or at least DECISIVE_Z. */
enum {
    FIRST_SAMPLES = 6,
    ALL_SAMPLES = 14
};

#define DECISIVE_Z 20.0
/* With 13 rewired graphs, Student's t puts one random graph in 200 above this. */
#define SIGNIFICANT_Z 3.2
/* A large graph differs measurably from its rewirings for the slightest reason, such as having
 * grown node by node. So its modularity must also exceed their mean by this share of the mean. */
#define MIN_EXCESS 0.02
/* Keeps these random streams apart from the search's. */
#define FIRST_STREAM (UINT64_C(1) << 42)

/* The budget of the search that every sample gets. */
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

/* The test's work is estimated as edges + NODE_COST * nodes. */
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
    size_t done; /* the number of samples taken */
    double modularity[ALL_SAMPLES];
} test;

/* Sets *modularity to the best that a short search finds. Its only spectral start is the k-means
 * grouping. */
static bool search(const test *run, const ec_network *network, double *modularity,
                   ec_error *error) {
    ec_arena arena = {0};
    ec_objective objective;
    ec_parallel_searches parallel = {
        .objective = &objective, .task = run->task, .random = {run->seed}};
    ec_partition best = {.label = EC_ARRAY(&arena, uint32_t, network->node_count)};
    ec_kmeans_starts start = {.groups = best};
    bool ok = ec_arena_ok(&arena, error) && ec_make_model(network, &arena, &objective, error) &&
              ec_embed_and_group(&objective, false, run->seed, run->task, &start, error) &&
              ec_run_ensemble(&parallel, &start.groups, 1, &short_search, &best, error);
    *modularity = ok ? ec_value(&objective, &best) : 0;
    ec_parallel_searches_free(&parallel);
    ec_arena_free(&arena);
    return ok;
}

/* The body of the parallel loop: takes sample number run->done + item. */
static bool take_sample(void *context, size_t item, size_t slot, ec_error *error) {
    (void)slot;
    test *run = context;
    size_t sample = run->done + item;
    if (sample == 0) {
        return search(run, run->network, &run->modularity[sample], error);
    }
    ec_random random = ec_random_stream(run->seed, FIRST_STREAM + sample);
    ec_network rewired = {0};
    bool ok = ec_rewire(run->network, random, run->task, &rewired, error) &&
              search(run, &rewired, &run->modularity[sample], error);
    ec_network_free(&rewired);
    return ok;
}

/* Takes samples until there are `end`. A small graph's run in parallel. A large graph's run one at
 * a time to limit memory, and each search then uses all cores itself. */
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

/* Computes the z-score and the verdict from the samples taken so far. */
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
    /* The samples may all be equal. Modularity changes in steps of about 1 / edges, so the
     * deviation is taken to be at least a quarter of that. */
    double deviation = fmax(sqrt(squares / (count - 1)), 0.25 / run->network->edge_count);
    double excess = run->modularity[0] - mean;
    double z = fabs(excess) < EC_VALUE_TOLERANCE ? 0 : excess / deviation;
    return (ec_significance){.tested = true,
                             .chance_modularity = mean,
                             .z = z,
                             .significant = z >= SIGNIFICANT_Z && excess >= MIN_EXCESS * mean};
}

bool ec_test_significance(const ec_network *network, uint32_t seed, ec_task *task,
                          ec_significance *outcome, ec_error *error) {
    test run = {.network = network, .seed = seed, .task = task};
    double progress_step = (0.99 - task->fraction) / ALL_SAMPLES;
    if (!sample_up_to(&run, FIRST_SAMPLES, progress_step, error)) {
        return false;
    }
    double z = compare_samples(&run).z;
    if (z > 0 && z < DECISIVE_Z && !sample_up_to(&run, ALL_SAMPLES, progress_step, error)) {
        return false;
    }
    *outcome = compare_samples(&run);
    return true;
}
