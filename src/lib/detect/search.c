/* The stages that find the refined partition: the Leiden searches, the ensemble, and the coarsening
 * of the network within the communities found. */
#include "detect/stages.h"

#include "explain/dimension_bound.h"
#include "graph/union_find.h"
#include "search/leiden/connected_parts.h"

enum {
    PASSES_PER_ITERATION = 10, /* a guess, used only to report progress */
    MAX_ITERATIONS_FROM_START = 12
};

/* The min_gain of the iterated search from a start: it ends once a Leiden iteration gains less. */
#define MIN_GAIN_OF_ITERATION_FROM_START 2e-3

bool ec_find_directions(ec_run *run, ec_error *error) {
    const ec_spectral_stage *spectral = &run->spectral;
    uint32_t seed = run->options->seed;
    if (run->directions.groups.label) {
        return true;
    }
    run->directions.groups.label = EC_ARRAY(&run->arena, uint32_t, run->network.node_count);
    run->directions.alternative.label =
        EC_SPARSE_ARRAY(&run->arena, uint32_t, run->network.node_count);
    if (!ec_arena_ok(&run->arena, error)) {
        return false;
    }
    if (run->plan.accuracy == EC_SPECTRAL_CONTRACTED) {
        /* The spectral stage has not run yet, so k-means needs an eigenbasis of its own. */
        return ec_embed_and_group(&run->model, true, seed, run->task, &run->directions, error);
    }
    return ec_group_by_direction(&spectral->embedding, ec_swept_dimension(&spectral->sweep), seed,
                                 run->task, &run->directions, error);
}

/* Initializes run->search for all cores, unless it is already initialized. */
static bool ensure_search(ec_run *run, ec_error *error) {
    if (run->search.task) {
        return true;
    }
    bool ok = ec_search_init(&run->search, &run->objective, run->network.node_count, run->task,
                             run->task->thread_pool, error);
    run->search.random = (ec_random){ec_random_bits(&run->random)};
    return ok;
}

/* Prepares an iterated search that keeps its best partition in run->refined. */
static bool begin_iterated_search(ec_run *run, const ec_iterated_search_plan *plan,
                                  ec_iterated_search *iterated, ec_error *error) {
    ec_search *search = &run->search;
    if (!ensure_search(run, error)) {
        return false;
    }
    search->limits.max_size = run->max_size;
    search->expected_work = PASSES_PER_ITERATION * 2.0 * run->network.edge_count;
    run->refined.label = EC_ARRAY(&run->arena, uint32_t, run->network.node_count);
    return ec_arena_ok(&run->arena, error) &&
           ec_iterated_search_init(iterated, search, &run->objective, plan, &run->refined, error);
}

void ec_prefer_spectral_cut(ec_run *run) {
    const ec_partition *cut = run->spectral.sweep.cuts;
    if (cut->label && !run->max_size && !run->fit.is_mixed &&
        ec_value(&run->objective, cut) > ec_value(&run->objective, &run->refined)) {
        ec_partition_copy(&run->refined, cut, run->network.node_count);
    }
}

bool ec_search_from_singletons(ec_run *run, ec_error *error) {
    ec_iterated_search iterated;
    if (!begin_iterated_search(run, &run->plan.iterated, &iterated, error) ||
        !ec_iterated_search_from_singletons(&iterated, error)) {
        return false;
    }
    bool may_be_faint = ec_excess(&run->refined) < run->plan.budget.faint_below * iterated.noise;
    if (may_be_faint && !run->max_size) {
        const ec_kmeans_starts *found = &run->directions;
        if (!ec_find_directions(run, error) ||
            !ec_iterated_search_try_start(&iterated, &found->groups, error)) {
            return false;
        }
        if (found->alternative.count > 0 && ec_iterated_search_is_near_noise(&iterated) &&
            !ec_iterated_search_try_start(&iterated, &found->alternative, error)) {
            return false;
        }
    }
    if (!ec_iterated_search_improve(&iterated, error)) {
        return false;
    }
    ec_prefer_spectral_cut(run);
    return true;
}

bool ec_bound_dimension(ec_run *run, ec_error *error) {
    ec_iterated_search iterated;
    run->spectral.has_bound = true;
    bool ok = begin_iterated_search(run, &run->plan.iterated, &iterated, error) &&
              ec_iterated_search_from_singletons(&iterated, error) &&
              ec_eigenvalue_bound(&run->model, run->options->laplacian, &run->refined,
                                  &run->spectral.eigenvalue_bound, error);
    ec_search_free(&run->search);
    return ok;
}

bool ec_search_from_start(ec_run *run, ec_error *error) {
    ec_iterated_search_plan plan = {.iteration = run->plan.iterated.iteration,
                                    .extra_iterations = MAX_ITERATIONS_FROM_START,
                                    .min_gain = MIN_GAIN_OF_ITERATION_FROM_START};
    plan.iteration.repeats = 1;
    ec_iterated_search iterated;
    if (!begin_iterated_search(run, &plan, &iterated, error)) {
        return false;
    }
    run->search.limits.min_gain = EC_MIN_GAIN_FROM_START;
    return ec_load_start(run->start, &run->network, run->refined.label, error) &&
           ec_iterated_search_resume(&iterated, error) &&
           ec_iterated_search_improve(&iterated, error);
}

bool ec_leave_nodes_alone(ec_run *run, ec_error *error) {
    run->refined = (ec_partition){.label = ec_node_components(&run->network, &run->arena),
                                  .count = run->network.component_count};
    return ec_arena_ok(&run->arena, error) &&
           ec_measure_in_parallel(&run->objective, &run->refined, run->task, error);
}

bool ec_search_by_ensemble(ec_run *run, ec_error *error) {
    const ec_sweep *sweep = &run->spectral.sweep;
    ec_search_free(&run->search);
    if (!ec_find_directions(run, error)) {
        return false;
    }
    ec_partition starts[EC_MAX_CUTS + 3] = {run->refined};
    size_t count = 1;
    if (run->fit.partition.label) {
        starts[count++] = run->fit.partition;
    }
    starts[count++] = run->directions.groups;
    for (unsigned i = 0; i < sweep->cut_count; i++) {
        starts[count++] = sweep->cuts[i];
    }
    ec_parallel_searches parallel = ec_parallel_searches_for(run, &run->objective);
    bool ok =
        ec_run_ensemble(&parallel, starts, count, &run->plan.budget.ensemble, &run->refined, error);
    ec_parallel_searches_free(&parallel);
    return ok;
}

/* If a start has put an isolated node in a community, no move gains by taking it out again. */
bool ec_separate_isolated_nodes(ec_run *run, ec_error *error) {
    ec_partition *found = &run->refined;
    uint32_t nodes = run->network.node_count;
    /* For each community, 1 + its first node that has an edge, or 0 until that is found. */
    uint32_t *first = EC_ARRAY(&run->arena, uint32_t, found->count);
    if (!ec_arena_ok(&run->arena, error)) {
        return false;
    }
    for (uint32_t node = 0; node < nodes; node++) {
        if (run->network.strength[node] == 0) {
            found->label[node] = node;
            continue;
        }
        uint32_t *own = &first[found->label[node]];
        if (*own == 0) {
            *own = node + 1;
        }
        found->label[node] = *own - 1;
    }
    found->count = ec_number_sets(found->label, nodes);
    return ec_measure_in_parallel(&run->objective, found, run->task, error);
}

/* Sets run->refined to the coarsened network's partition, carried back to the original nodes. */
static bool lift_refined(ec_run *run, ec_error *error) {
    return ec_lift_partition(&run->coarse, &run->coarse.partition, &run->objective, run->task,
                             &run->refined, error);
}

/* Each aggregate node is connected, so disconnected communities can be split on the smaller
 * network. */
bool ec_coarsen_communities(ec_run *run, ec_error *error) {
    ec_coarsening *coarse = &run->coarse;
    bool ok = ensure_search(run, error);
    run->search.limits = (ec_limits){0};
    ok = ok &&
         ec_coarsen(&run->search, &run->objective, &run->refined, run->plan.coarsening, coarse,
                    error) &&
         ec_split_and_measure(&run->search, &coarse->objective, &coarse->partition, error);
    ec_search_free(&run->search);
    return ok && lift_refined(run, error);
}

bool ec_prefer_contracted_cut(ec_run *run, ec_error *error) {
    ec_coarsening *coarse = &run->coarse;
    const ec_partition *cut = run->spectral.sweep.cuts;
    if (run->start ||
        ec_value(&coarse->objective, cut) <= ec_value(&coarse->objective, &coarse->partition)) {
        return true;
    }
    ec_partition_copy(&coarse->partition, cut, coarse->network.node_count);
    return lift_refined(run, error);
}
