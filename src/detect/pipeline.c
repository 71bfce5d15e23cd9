#include "detect/pipeline.h"

#include "base/clock.h"
#include "detect/outcome.h"
#include "detect/search.h"
#include "detect/steering.h"

static ec_network scope_of(const ec_network *whole, const ec_options *options) {
    return options->largest_component ? ec_network_largest_component(whole) : *whole;
}

static bool trace_whole_curve(ec_run *run, const ec_network *whole, ec_error *error) {
    double progress = !run->options->refine ? 0.95 : run->options->preset == EC_BEST ? 0.05 : 0.4;
    return ec_spectral_stage_init(&run->spectral, whole, &run->network, run->options, error) &&
           ec_trace_curve(&run->spectral, run->options, &run->plan, progress, error) &&
           (run->options->resolution > 0 || run->network.edge_count == 0 ||
            (ec_choose_resolution(run, error) &&
             ec_sweep_again(&run->spectral, run->resolution, 0.9 * run->task->fraction + 0.1,
                            error)));
}

/* The contracted graph depends on the search, so its basis is not cached. */
static bool trace_contracted_curve(ec_run *run, ec_error *error) {
    const ec_network *network = &run->coarse.network;
    run->spectral.cache = NULL;
    return ec_spectral_stage_init(&run->spectral, network, network, run->options, error) &&
           ec_trace_curve(&run->spectral, run->options, &run->plan, 0.85, error);
}

static bool refine(ec_run *run, ec_error *error) {
    run->refined.label = EC_ARRAY(&run->arena, uint32_t, run->network.node_count);
    if (!ec_arena_ok(&run->arena, error)) {
        return false;
    }
    ec_warn_of_small_components(run);
    if (ec_keeps_components_whole(run)) {
        return ec_group_components(run, error);
    }
    return ec_search(run, error) &&
           (run->plan.accuracy != EC_SPECTRAL_CONTRACTED || trace_contracted_curve(run, error)) &&
           (!run->coarse.joins || ec_finish_coarse_search(run, error)) &&
           (!ec_is_constrained(run->options) || ec_apply_constraints(run, error));
}

static void fill_report(const ec_run *run, const ec_result *result, double seconds) {
    const ec_spectral_stage *stage = &run->spectral;
    ec_report *report = run->report;
    report->resolution = run->resolution;
    report->objective =
        result->refined
            ? ec_modularity(run->grouped.label ? &run->grouped : &run->refined, report->resolution)
            : report->spectral_objective;
    report->solver = stage->basis.columns[result->basis_dimension].solver;
    report->origin = !stage->loaded_columns    ? EC_BASIS_COMPUTED
                     : stage->computed_columns ? EC_BASIS_EXTENDED
                                               : EC_BASIS_CACHED;
    report->eigensolve_seconds = stage->eigensolve_seconds;
    report->sweep_seconds = stage->sweep_seconds;
    if (result->refined || run->fit.partition.label) {
        report->refine_seconds = seconds - stage->eigensolve_seconds - stage->sweep_seconds;
    }
    if (!result->refined && !result->peak_found) {
        ec_warn(&report->warnings, "peak-not-found",
                "Modularity was still rising: the best of %u dimensions is %u. A higher "
                "max_dimension may give a better partition.",
                result->basis_dimension, result->dimension);
    }
}

static bool test_significance(const ec_run *run, ec_error *error) {
    ec_significance *test = &run->report->significance;
    double start = ec_seconds();
    bool ok = ec_test_significance(&run->network, run->options->seed, run->task, test, error);
    run->report->significance_seconds = ec_seconds() - start;
    if (ok && !test->significant) {
        ec_warn(&run->report->warnings, "no-community-structure",
                "These communities may be noise. Random graphs with the same degrees and weights "
                "reach a modularity of %.3f, and this graph is not clearly above them (z = %.1f).",
                test->chance_modularity, test->z);
    }
    return ok;
}

bool ec_detect(const ec_network *network, const ec_options *options, const ec_start *start,
               const ec_basis_cache *cache, ec_task *task, ec_result *result, ec_report *report,
               ec_error *error) {
    *result = (ec_result){0};
    *report = (ec_report){0};
    double began = ec_seconds();
    ec_run run = {options,
                  task,
                  report,
                  start,
                  scope_of(network, options),
                  .spectral = {cache, task},
                  .resolution = options->resolution > 0 ? options->resolution : 1};
    ec_graph_summary size = ec_network_summary(&run.network);
    run.plan = ec_plan_for(options, &size);
    bool ok =
        ec_plan_check(options, &size, error) &&
        (run.plan.accuracy == EC_SPECTRAL_CONTRACTED || trace_whole_curve(&run, network, error)) &&
        (!options->refine || refine(&run, error)) && ec_fill_result(&run, result, error);
    if (ok) {
        fill_report(&run, result, ec_seconds() - began);
    }
    ec_spectral_stage_free(&run.spectral);
    ec_coarsening_free(&run.coarse);
    ec_arena_free(&run.arena);
    return ok &&
           (!run.plan.tests_significance || size.edge_count == 0 || test_significance(&run, error));
}

bool ec_load_coordinates(const ec_graph *graph, const ec_options *options,
                         const ec_basis_cache *cache, uint32_t dimensions, ec_result *result,
                         ec_error *error) {
    ec_task task = {0};
    ec_network whole;
    ec_spectral_stage stage = {cache, &task};
    bool ok = ec_network_build(graph, &task, &whole, error);
    ec_network scope = ok ? scope_of(&whole, options) : whole;
    uint32_t *graph_node = EC_ARRAY(&stage.arena, uint32_t, scope.node_count);
    uint32_t *leaf_of = EC_ARRAY(&stage.arena, uint32_t, scope.node_count);
    ok = ok && ec_spectral_stage_init(&stage, &whole, &scope, options, error) &&
         ec_number_leaves(&scope, graph_node, leaf_of, error);
    if (ok) {
        cache->load(cache->context, &stage.basis, dimensions + 1, &task);
        ok = (stage.basis.column_count > dimensions && scope.node_count == result->leaf_count) ||
             EC_FAIL(error, EC_CONFLICT, "eigenbasis-evicted",
                     "The result keeps %u dimensions, and the rest are no longer cached. Run the "
                     "job again to have them.",
                     result->kept_dimensions);
    }
    ok = ok &&
         ec_result_keep_coordinates(result, &stage.embedding, NULL, leaf_of, dimensions, error);
    ec_spectral_stage_free(&stage);
    ec_network_free(&whole);
    return ok;
}
