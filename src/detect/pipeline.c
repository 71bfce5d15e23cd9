#include "detect/pipeline.h"

#include "base/clock.h"
#include "refine/hierarchy.h"
#include "refine/kmeans.h"
#include "refine/planted.h"
#include "refine/resolution.h"

#include <string.h>

/* A graph as points: what both a job and a later request for coordinates need. */
typedef struct {
    ec_network whole;
    ec_network scope;
    ec_basis basis;
    ec_embedding embedding;
    uint32_t *graph_node;
    uint32_t *leaf_of;
    ec_arena arena;
} embedded_graph;

typedef struct {
    const ec_options *options;
    const ec_basis_cache *cache;
    ec_task *task;
    ec_report *report;
    embedded_graph points;
    ec_plan plan;
    ec_sweep sweep;
    ec_refiner refiner;
    ec_partition directions;
    ec_description description; /* with resolution=auto, like `fit` */
    ec_fit fit;
    ec_partition refined;
    bool loaded_columns;
    bool computed_columns;
} pipeline;

/* The basis always covers the whole graph, so that one cached basis serves either scope. */
static bool embedded_graph_init(embedded_graph *points, const ec_graph *graph,
                                const ec_options *options, ec_task *task, ec_error *error) {
    if (!ec_network_build(graph, task, &points->whole, error)) {
        return false;
    }
    points->scope =
        options->largest_component ? ec_network_largest_component(&points->whole) : points->whole;
    points->graph_node = EC_ARRAY(&points->arena, uint32_t, points->scope.node_count);
    points->leaf_of = EC_ARRAY(&points->arena, uint32_t, points->scope.node_count);
    return ec_basis_init(&points->basis, &points->whole, options->laplacian, options->solver,
                         error) &&
           ec_embedding_init(&points->embedding, &points->basis, &points->scope, options->metric,
                             &points->arena, error) &&
           ec_number_leaves(&points->scope, points->graph_node, points->leaf_of, error);
}

static void embedded_graph_free(embedded_graph *points) {
    ec_arena_free(&points->arena);
    ec_basis_free(&points->basis);
    ec_network_free(&points->whole);
}

static uint32_t largest_size(const embedded_graph *points) {
    return ec_component_size(&points->whole, 0);
}

static bool obtain_basis(pipeline *run, uint32_t dimension, ec_error *error) {
    ec_basis *basis = &run->points.basis;
    const ec_basis_cache *cache = run->cache;
    uint32_t wanted = ec_columns_for(dimension, largest_size(&run->points));
    uint32_t held = basis->column_count;
    if (cache) {
        /* Loading needs no lock, so a job is not kept waiting for columns that it does not need. */
        cache->load(cache->context, basis, wanted, run->task);
        while (basis->column_count < wanted && !cache->try_lock(cache->context)) {
            if (!ec_task_pause(run->task, error)) {
                return false;
            }
        }
    }
    bool locked = cache && basis->column_count < wanted;
    if (locked) {
        cache->load(cache->context, basis, wanted, run->task);
        ec_basis_trim(basis);
    }
    run->loaded_columns |= basis->column_count > held;
    held = basis->column_count;
    run->computed_columns |= held < wanted;
    bool ok = ec_basis_extend(basis, wanted, run->task, error);
    if (locked) {
        if (ok && held < wanted) {
            cache->save(cache->context, basis, held, run->task);
        }
        cache->unlock(cache->context);
    }
    return ok;
}

static bool timed_sweep(pipeline *run, double progress, ec_error *error) {
    double start = ec_seconds();
    ec_task_begin_phase(run->task, "sweep", progress);
    bool ok = ec_sweep_run(&run->sweep, error);
    run->report->sweep_seconds += ec_seconds() - start;
    return ok;
}

/* Sweeps in rounds, each on one more stage of the basis, until the curve has peaked. */
static bool trace_curve(pipeline *run, ec_error *error) {
    double share = !run->options->refine ? 0.95 : run->options->preset == EC_BEST ? 0.05 : 0.4;
    for (uint32_t end = run->plan.first_dimension;;) {
        double from = run->task->fraction;
        double to = share * (end + 1) / (run->plan.last_dimension + 1);
        double start = ec_seconds();
        ec_task_begin_phase(run->task, "eigensolve", from + 0.7 * (to - from));
        bool ok = obtain_basis(run, end, error);
        run->report->eigensolve_seconds += ec_seconds() - start;
        ec_sweep_add_dimensions(&run->sweep, end, run->plan.points_per_round);
        if (!ok || !timed_sweep(run, to, error)) {
            return false;
        }
        if (end == run->plan.last_dimension || ec_sweep_has_peaked(&run->sweep)) {
            return true;
        }
        end = EC_MIN(ec_columns_for(end + 1, EC_NONE) - 1, run->plan.last_dimension);
    }
}

static bool prepare_refinement(pipeline *run, ec_error *error) {
    embedded_graph *points = &run->points;
    double start = ec_seconds();
    run->directions.label = EC_ARRAY(&points->arena, uint32_t, points->scope.node_count);
    bool ok = ec_arena_ok(&points->arena, error) &&
              ec_group_by_direction(&points->embedding, ec_swept_dimension(&run->sweep),
                                    run->options->seed, run->task, &run->directions, error) &&
              ec_refiner_init(&run->refiner, &points->scope, run->options->seed, run->task, error);
    run->report->refine_seconds += ec_seconds() - start;
    return ok;
}

static bool fit_resolution(pipeline *run, ec_error *error) {
    embedded_graph *points = &run->points;
    double start = ec_seconds();
    ec_task_begin_phase(run->task, "resolution", 0.7 * run->task->fraction + 0.3);
    run->fit.partition.label = EC_ARRAY(&points->arena, uint32_t, points->scope.node_count);
    if (!ec_description_init(&run->description, &points->scope, &points->arena, error) ||
        !ec_fit_resolution(&run->refiner, &run->description,
                           (ec_partition[]){run->sweep.cuts[0], run->directions}, &run->fit,
                           error)) {
        return false;
    }
    run->report->refine_seconds += ec_seconds() - start;
    ec_sweep_set_resolution(&run->sweep, run->fit.resolution);
    return timed_sweep(run, 0.9 * run->task->fraction + 0.1, error);
}

/* Maximizing modularity harder can fit noise, so with resolution=auto the criterion that chose the
 * resolution has the last word. */
static bool prefer_shorter_description(pipeline *run, ec_error *error) {
    double refined = 0;
    bool ok = ec_description_length(&run->description, &run->refined, &refined, error);
    if (ok && run->fit.length < refined) {
        ec_partition_copy(&run->refined, &run->fit.partition, run->points.scope.node_count);
    }
    return ok;
}

static bool search(pipeline *run, ec_error *error) {
    const ec_sweep *sweep = &run->sweep;
    ec_partition starts[EC_MAX_SPECTRAL_STARTS + 2];
    size_t count = sweep->cut_count;
    memcpy(starts, sweep->cuts, count * sizeof *starts);
    starts[count++] = run->directions;
    ec_effort effort = run->plan.effort;
    bool fitted = run->fit.partition.label && isfinite(run->fit.length);
    if (fitted) {
        starts[count++] = run->fit.partition;
        effort.population++;
    }
    ec_task_begin_phase(run->task, "refine", run->plan.tests_significance ? 0.8 : 0.97);
    if (!ec_ensemble_search(&run->refiner, starts, count, sweep->resolution, effort, &run->refined,
                            error) ||
        (fitted && !prefer_shorter_description(run, error))) {
        return false;
    }
    if (!run->fit.is_mixed && ec_modularity(sweep->cuts, sweep->resolution) >
                                  ec_modularity(&run->refined, sweep->resolution)) {
        ec_partition_copy(&run->refined, sweep->cuts, run->points.scope.node_count);
    }
    return true;
}

static bool build_tree(const pipeline *run, const ec_join *joins, const ec_partition *partition,
                       ec_arena *arena, ec_dendrogram *tree, ec_error *error) {
    ec_clustering clustering = {&run->points.scope, joins, partition, run->points.leaf_of};
    return ec_dendrogram_build(&clustering, arena, tree, error);
}

static bool refine(pipeline *run, ec_result *result, ec_error *error) {
    const ec_network *network = &run->points.scope;
    double start = ec_seconds();
    run->refined.label = EC_ARRAY(&run->points.arena, uint32_t, network->node_count);
    float *confidence = EC_ARRAY(&run->points.arena, float, network->node_count);
    ec_join *joins = EC_ARRAY(&run->points.arena, ec_join, network->node_count);
    result->confidence = EC_ARRAY(&result->arena, float, network->node_count);
    if (!ec_arena_ok(&run->points.arena, error) || !ec_arena_ok(&result->arena, error)) {
        return false;
    }
    ec_sweep_release_slots(&run->sweep);
    ec_partition_copy(&run->refined, run->sweep.cuts, network->node_count);
    if (network->edge_count > 0 && !search(run, error)) {
        return false;
    }
    ec_refiner_free(&run->refiner);
    bool ok =
        ec_confidence(&run->refined, network, confidence, error) &&
        ec_build_hierarchy(network, &run->refined, run->options->seed, run->task, joins, error) &&
        build_tree(run, joins, &run->refined, &result->arena, &result->refined_tree, error);
    for (uint32_t node = 0; node < network->node_count; node++) {
        result->confidence[run->points.leaf_of[node]] = confidence[node];
    }
    result->refined = true;
    result->graph_heights = true;
    run->report->refine_seconds += ec_seconds() - start;
    return ok;
}

static bool fill_result(const pipeline *run, ec_result *result, ec_error *error) {
    const embedded_graph *points = &run->points;
    const ec_sweep *sweep = &run->sweep;
    uint32_t swept = ec_swept_dimension(sweep);
    result->leaf_count = points->scope.node_count;
    result->dimension = sweep->cut_dimensions[0];
    result->basis_dimension = swept;
    result->point_count = swept > 0 ? sweep->point_count : 0;
    result->has_edges = points->scope.total_strength > 0;
    result->peak_found = swept == largest_size(points) - 1 || ec_sweep_has_peaked(sweep);
    result->length_unit = points->embedding.length_unit;
    result->graph_node = EC_ARRAY(&result->arena, uint32_t, result->leaf_count);
    result->points = EC_ARRAY(&result->arena, ec_curve_point, result->point_count);
    result->eigenvalues = EC_ARRAY(&result->arena, double, swept);
    if (!ec_arena_ok(&result->arena, error)) {
        return false;
    }
    memcpy(result->graph_node, points->graph_node, result->leaf_count * sizeof(uint32_t));
    memcpy(result->points, sweep->points, result->point_count * sizeof(ec_curve_point));
    for (uint32_t i = 0; i < swept; i++) {
        /* Values closer than the tolerance may come out of order from one stage to the next. */
        double value = points->basis.columns[i + 1].values[0] * ec_basis_value_unit(&points->basis);
        result->eigenvalues[i] = fmax(value, i > 0 ? result->eigenvalues[i - 1] : 0);
    }
    ec_heights_to_distances(sweep->rule, points->embedding.metric, sweep->best_joins,
                            points->scope.node_count - points->scope.component_count);
    uint32_t kept = EC_MIN(points->basis.column_count - 1, EC_KEPT_DIMENSIONS);
    return ec_result_keep_coordinates(result, &points->embedding, points->leaf_of, kept, error) &&
           build_tree(run, sweep->best_joins, sweep->cuts, &result->arena, &result->spectral_tree,
                      error);
}

static void fill_report(const pipeline *run, const ec_result *result) {
    ec_report *report = run->report;
    report->resolution = run->sweep.resolution;
    report->spectral_objective = ec_modularity(run->sweep.cuts, report->resolution);
    report->objective = result->refined ? ec_modularity(&run->refined, report->resolution)
                                        : report->spectral_objective;
    report->solver = run->points.basis.columns[result->basis_dimension].solver;
    report->origin = !run->loaded_columns    ? EC_BASIS_COMPUTED
                     : run->computed_columns ? EC_BASIS_EXTENDED
                                             : EC_BASIS_CACHED;
    if (!result->refined && !result->peak_found) {
        ec_warn(&report->warnings, "peak-not-found",
                "Modularity was still rising: the best of %u dimensions is %u. A higher "
                "max_dimension may give a better partition.",
                result->basis_dimension, result->dimension);
    }
}

static bool test_significance(pipeline *run, ec_error *error) {
    ec_significance *test = &run->report->significance;
    double start = ec_seconds();
    ec_refiner_free(&run->refiner);
    ec_sweep_release_slots(&run->sweep);
    bool ok = ec_test_significance(&run->points.scope, run->options->seed, run->task, test, error);
    run->report->significance_seconds = ec_seconds() - start;
    if (ok && !test->significant) {
        ec_warn(&run->report->warnings, "no-community-structure",
                "These communities may be noise. Random graphs with the same degrees and weights "
                "reach a modularity of %.3f, and this graph is not clearly above them (z = %.1f).",
                test->chance_modularity, test->z);
    }
    return ok;
}

static bool run_pipeline(pipeline *run, ec_result *result, ec_error *error) {
    const ec_options *options = run->options;
    const ec_network *network = &run->points.scope;
    ec_graph_summary size = ec_network_summary(network);
    run->plan = ec_plan_for(options, &size);
    if (!ec_plan_check(options, &size, error) ||
        !ec_sweep_init(&run->sweep, &run->points.embedding, options, &run->plan, run->task,
                       error) ||
        !trace_curve(run, error)) {
        return false;
    }
    bool fits = options->resolution == 0 && network->edge_count > 0;
    if ((fits || options->refine) && network->edge_count > 0 && !prepare_refinement(run, error)) {
        return false;
    }
    if ((fits && !fit_resolution(run, error)) || (options->refine && !refine(run, result, error)) ||
        !fill_result(run, result, error) ||
        (run->plan.tests_significance && network->edge_count > 0 &&
         !test_significance(run, error))) {
        return false;
    }
    fill_report(run, result);
    return true;
}

bool ec_detect(const ec_graph *graph, const ec_options *options, const ec_basis_cache *cache,
               ec_task *task, ec_result *result, ec_report *report, ec_error *error) {
    *result = (ec_result){0};
    *report = (ec_report){0};
    pipeline run = {.options = options, .cache = cache, .task = task, .report = report};
    bool ok = embedded_graph_init(&run.points, graph, options, task, error) &&
              run_pipeline(&run, result, error);
    ec_refiner_free(&run.refiner);
    ec_sweep_free(&run.sweep);
    embedded_graph_free(&run.points);
    return ok;
}

bool ec_load_coordinates(const ec_graph *graph, const ec_options *options,
                         const ec_basis_cache *cache, uint32_t dimensions, ec_result *result,
                         ec_error *error) {
    ec_task task = {0};
    embedded_graph points = {0};
    bool ok = embedded_graph_init(&points, graph, options, &task, error);
    if (ok) {
        cache->load(cache->context, &points.basis, dimensions + 1, &task);
        ok = (points.basis.column_count > dimensions &&
              points.scope.node_count == result->leaf_count) ||
             EC_FAIL(error, EC_CONFLICT, "eigenbasis-evicted",
                     "The result keeps %u dimensions, and the rest are no longer cached. Run the "
                     "job again to have them.",
                     result->kept_dimensions);
    }
    ok = ok &&
         ec_result_keep_coordinates(result, &points.embedding, points.leaf_of, dimensions, error);
    embedded_graph_free(&points);
    return ok;
}
