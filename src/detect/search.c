#include "detect/search.h"

#include "refine/kmeans.h"

#include <string.h>

enum {
    PASSES_PER_CYCLE = 14
};

static bool find_directions(ec_run *run, ec_error *error) {
    if (run->directions.label) {
        return true;
    }
    run->directions.label = EC_ARRAY(&run->arena, uint32_t, run->network.node_count);
    return ec_arena_ok(&run->arena, error) &&
           ec_group_by_direction(&run->spectral.embedding, ec_swept_dimension(&run->spectral.sweep),
                                 run->options->seed, run->task, &run->directions, error);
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
    bool ok = ec_refiner_init(&refiner, network, run->options->seed, run->task, error) &&
              ec_ensemble_search(&refiner, starts, count, run->resolution, effort, best, error);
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
    ec_task_begin_phase(run->task, "refine", run->plan.tests_significance ? 0.8 : 0.97);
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
    ec_crew crew;
    ec_task_begin_phase(run->task, "refine",
                        plan->seeds_ensemble ? run->task->fraction + 0.1 : 0.75);
    bool ok = ec_crew_init(&crew, &run->network, run->options->seed, run->task, error);
    ec_crew_set_resolution(&crew, run->resolution);
    ec_crew_expect(&crew, &run->network,
                   PASSES_PER_CYCLE * (double)(count + plan->search.most_cycles));
    ok = ok &&
         ec_multilevel_search(&crew, &run->network, starts, count, &plan->search, &run->refined,
                              error) &&
         (plan->seeds_ensemble ||
          (prefer_earlier_partition(run, error) &&
           ec_coarsen(&crew, &run->network, run->refined.label, coarsening, &run->coarse, error)));
    ec_crew_free(&crew);
    return ok;
}

bool ec_search(ec_run *run, ec_error *error) {
    const ec_large_plan *large = run->plan.large;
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
    ec_effort effort =
        ec_is_fitted(run) ? (ec_effort){.population = 1} : run->plan.large->coarse_effort;
    effort.work *= run->network.edge_count;
    ec_task_begin_phase(run->task, "refine", 0.9);
    return run_ensemble(run, &coarse->network, starts, EC_COUNT(starts), effort, &coarse->partition,
                        error) &&
           ec_lift_partition(coarse, &coarse->partition, &run->network, run->task, &run->refined,
                             error);
}
