#include "detect/search.h"

#include "refine/kmeans.h"
#include "refine/leiden.h"

#include <float.h>
#include <string.h>

enum {
    PASSES_PER_CYCLE = 14
};

#define LEAST_GAIN_OF_ITERATION 2e-4

static bool find_directions(ec_run *run, ec_error *error) {
    if (run->directions.label) {
        return true;
    }
    run->directions.label = EC_ARRAY(&run->arena, uint32_t, run->network.node_count);
    return ec_arena_ok(&run->arena, error) &&
           ec_group_by_direction(&run->spectral.embedding, ec_swept_dimension(&run->spectral.sweep),
                                 0, run->options->seed, run->task, &run->directions, error);
}

bool ec_choose_resolution(ec_run *run, ec_error *error) {
    ec_refiner refiner = {0};
    ec_task_begin_phase(run->task, "resolution", 0.7 * run->task->fraction + 0.3);
    run->fit.partition.label = EC_ARRAY(&run->arena, uint32_t, run->network.node_count);
    bool ok = find_directions(run, error) &&
              ec_refiner_init(&refiner, &run->network, run->options->seed, run->task, error) &&
              ec_description_init(&run->description, &run->network, &run->arena, error) &&
              ec_fit_resolution(&refiner, &run->description,
                                (ec_partition[]){run->spectral.sweep.cuts[0], run->directions},
                                &run->fit, error);
    ec_refiner_free(&refiner);
    run->resolution = run->fit.resolution;
    return ok;
}

/* Maximizing modularity harder can fit noise, so with resolution=auto the criterion that chose the
 * resolution has the last word. Otherwise the spectral cut is a floor. */
static bool prefer_earlier_partition(ec_run *run, ec_error *error) {
    const ec_partition *cut = run->spectral.sweep.cuts;
    if (run->options->max_size) {
        return true;
    }
    double length = 0;
    if (ec_is_fitted(run) &&
        !ec_description_length(&run->description, &run->refined, &length, error)) {
        return false;
    }
    if (ec_is_fitted(run) && run->fit.length < length) {
        ec_partition_copy(&run->refined, &run->fit.partition, run->network.node_count);
    }
    if (cut->label && !run->fit.is_mixed &&
        ec_modularity(cut, run->resolution) > ec_modularity(&run->refined, run->resolution)) {
        ec_partition_copy(&run->refined, cut, run->network.node_count);
    }
    return true;
}

static bool run_ensemble(const ec_run *run, const ec_network *network, const ec_partition *starts,
                         size_t count, ec_effort effort, ec_partition *best, ec_error *error) {
    ec_refiner refiner;
    bool ok = ec_refiner_init(&refiner, network, run->options->seed, run->task, error);
    refiner.limits.max_size = run->options->max_size;
    ok = ok && ec_ensemble_search(&refiner, starts, count, run->resolution, effort, best, error);
    ec_refiner_free(&refiner);
    return ok;
}

static bool search_by_ensemble(ec_run *run, ec_error *error) {
    const ec_sweep *sweep = &run->spectral.sweep;
    ec_partition starts[EC_MAX_SPECTRAL_STARTS + 3];
    size_t count = sweep->cut_count;
    memcpy(starts, sweep->cuts, count * sizeof *starts);
    starts[count++] = run->directions;
    ec_effort effort = run->plan.effort;
    if (ec_is_fitted(run)) {
        starts[count++] = run->fit.partition;
        effort.population++;
    }
    if (run->plan.large) {
        starts[count++] = run->refined;
    }
    ec_task_begin_phase(run->task, "refine",
                        run->plan.tests_significance || ec_is_constrained(run->options) ? 0.8
                                                                                        : 0.97);
    return run_ensemble(run, &run->network, starts, count, effort, &run->refined, error) &&
           prefer_earlier_partition(run, error);
}

static bool search_on_all_cores(ec_run *run, ec_error *error) {
    const ec_large_plan *plan = run->plan.large;
    ec_partition starts[] = {run->directions, run->fit.partition};
    size_t count = (size_t)(run->directions.label != NULL) + ec_is_fitted(run);
    ec_coarsening_plan coarsening = plan->coarsening;
    coarsening.size *= run->network.edge_count;
    /* Other moves would change a partition that was preferred for its description. */
    coarsening.moves.most_passes *= coarsening.finds_parts || count == 0;
    ec_shared_space space;
    ec_task_begin_phase(run->task, "refine",
                        plan->seeds_ensemble ? run->task->fraction + 0.1 : 0.75);
    bool ok = ec_shared_space_init(&space, &run->network, run->options->seed, run->task, error);
    ec_shared_space_set_resolution(&space, run->resolution);
    ec_expect_passes(&space, &run->network,
                     PASSES_PER_CYCLE * (double)(count + run->plan.search.most_cycles));
    ok = ok &&
         ec_multilevel_search(&space, &run->network, starts, count, &run->plan.search,
                              &run->refined, error) &&
         (!run->plan.coarsens ||
          (prefer_earlier_partition(run, error) &&
           ec_coarsen(&space, &run->network, run->refined.label, coarsening, &run->coarse, error)));
    ec_shared_space_free(&space);
    return ok;
}

/* One chain of iterations, in place of the ensemble. */
static bool resume_serially(ec_run *run, ec_error *error) {
    ec_refiner refiner;
    bool ok = ec_refiner_init(&refiner, &run->network, run->options->seed, run->task, error);
    refiner.limits =
        (ec_limits){.max_size = run->options->max_size, .least_gain = EC_LEAST_GAIN_FROM_START};
    ec_refiner_slot *work = ok ? ec_refiner_begin_run(&refiner, 0, 0, error) : NULL;
    ok = work != NULL;
    double before = -INFINITY;
    for (double reached = -DBL_MAX; ok && reached > before + LEAST_GAIN_OF_ITERATION;) {
        ec_refiner_set_resolution(&refiner, work, run->resolution);
        ec_leiden(&work->space, &refiner.base, run->refined.label, 1);
        ok = ec_refiner_finish(&refiner, work, &run->refined, error);
        before = reached;
        reached = ec_modularity(&run->refined, run->resolution);
    }
    ec_refiner_free(&refiner);
    return ok;
}

static bool resume_on_all_cores(ec_run *run, ec_error *error) {
    ec_search_plan plan = run->plan.large->search;
    plan.cycle.repeats = 1;
    plan.cycle.up.most_passes = plan.cycle.down.most_passes;
    plan.least_gain = 10 * LEAST_GAIN_OF_ITERATION;
    plan.stops_if_plain = false;
    plan.annealed_cycles = 0;
    ec_shared_space space;
    bool ok = ec_shared_space_init(&space, &run->network, run->options->seed, run->task, error);
    space.least_gain = EC_LEAST_GAIN_FROM_START;
    ec_shared_space_set_resolution(&space, run->resolution);
    ec_expect_passes(&space, &run->network, PASSES_PER_CYCLE);
    ec_coarsening_plan coarsening = {.size = run->plan.large->coarsening.size *
                                             run->network.edge_count};
    ok = ok && ec_multilevel_resume(&space, &run->network, &plan, &run->refined, error) &&
         ec_coarsen(&space, &run->network, run->refined.label, coarsening, &run->coarse, error);
    ec_shared_space_free(&space);
    return ok;
}

bool ec_search(ec_run *run, ec_error *error) {
    const ec_large_plan *large = run->plan.large;
    if (run->start) {
        ec_task_begin_phase(run->task, "refine", 0.75);
        return ec_load_start(run->start, &run->network, run->refined.label, error) &&
               (run->plan.coarsens ? resume_on_all_cores : resume_serially)(run, error);
    }
    return (run->plan.accuracy == EC_SPECTRAL_CONTRACTED || find_directions(run, error)) &&
           (!large || search_on_all_cores(run, error)) &&
           ((large && !large->seeds_ensemble) || search_by_ensemble(run, error));
}

/* Besides what it gains, this parts any community that is not connected. */
bool ec_finish_coarse_search(ec_run *run, ec_error *error) {
    ec_coarsening *coarse = &run->coarse;
    bool has_cut = run->plan.accuracy == EC_SPECTRAL_CONTRACTED;
    ec_partition starts[] = {coarse->partition,
                             has_cut ? run->spectral.sweep.cuts[0] : coarse->partition};
    ec_effort effort = ec_is_fitted(run) || run->start ? (ec_effort){.population = 1}
                                                       : run->plan.large->coarse_effort;
    effort.work *= run->network.edge_count;
    ec_task_begin_phase(run->task, "refine", 0.9);
    return run_ensemble(run, &coarse->network, starts, EC_COUNT(starts), effort, &coarse->partition,
                        error) &&
           ec_lift_partition(coarse, &coarse->partition, &run->network, run->task, &run->refined,
                             error);
}
