#include "detect/pipeline.h"

#include "base/clock.h"
#include "detect/feasibility.h"
#include "detect/stages.h"
#include "explain/hierarchy.h"
#include "graph/sides.h"
#include "linkage/join_times.h"
#include "objective/kinds.h"
#include "search/constraints/exhaustive.h"

enum {
    MAX_STAGES = 20
};

/* The progress when the last stage ends. The remainder is left for storing the result. */
#define LAST_FRACTION 0.99

typedef struct {
    ec_run_stage *run;
    const char *phase; /* the name that clients see while it runs */
    double cost;       /* roughly in passes over the graph; sets its share of the progress */
} listed_stage;

typedef struct {
    listed_stage items[MAX_STAGES];
    size_t count;
} stage_list;

/* The spectral stage on the analysed network: the eigenbasis, and the sweep over its dimensions. */
static bool embed_whole(ec_run *run, ec_error *error) {
    return ec_spectral_stage_init(&run->spectral, run->whole, &run->model, &run->plan.sweep,
                                  error) &&
           ec_trace_curve(&run->spectral, &run->objective, &run->modularity, error);
}

/* The spectral stage on the coarsened network. That network depends on the search, so its
 * eigenbasis is not cached. */
static bool embed_contracted(ec_run *run, ec_error *error) {
    const ec_coarsening *coarse = &run->coarse;
    const ec_network *network = &coarse->network;
    run->spectral.cache = NULL;
    return ec_aggregate_objective(&run->modularity, coarse->node_of, network, &run->arena,
                                  &run->coarse_modularity, error) &&
           ec_aggregate_objective(&run->model, coarse->node_of, network, &run->arena,
                                  &run->coarse_model, error) &&
           ec_spectral_stage_init(&run->spectral, network, &run->coarse_model, &run->plan.sweep,
                                  error) &&
           ec_trace_curve(&run->spectral, &coarse->objective, &run->coarse_modularity, error);
}

/* Completes the tree in run->coarse.joins: builds the coarsened network's hierarchy, and appends it
 * to the merges that made that network's nodes. */
static bool build_hierarchy(ec_run *run, ec_error *error) {
    const ec_coarsening *coarse = &run->coarse;
    ec_join *top = coarse->joins + coarse->join_count;
    if (!ec_build_hierarchy(&coarse->objective, &coarse->partition, run->options->seed, run->task,
                            top, error)) {
        return false;
    }
    ec_lift_joins(coarse, top, coarse->joins);
    /* Coarsening sums weights in floats, which is exact for whole numbers but rounds others. So a
     * weighted network's joins are weighed again. */
    if (run->network.weight && coarse->join_count > 0) {
        return ec_weigh_joins(&run->network, coarse->joins, run->task, error);
    }
    return true;
}

/* Repeats the sweep if resolution=auto has changed the resolution, since the best cut may
 * differ. */
static bool sweep_again(ec_run *run, ec_error *error) {
    if (!run->fit.partition.label) {
        return true;
    }
    return ec_sweep_again(&run->spectral, error);
}

/* Runs the significance test, and warns if the graph does not pass. It must be the last stage,
 * because it frees the run's working memory. */
static bool test_significance(ec_run *run, ec_error *error) {
    ec_significance *test = &run->report->significance;
    double start = ec_seconds();
    ec_free_working_memory(run);
    bool ok = ec_test_significance(&run->network, run->options->seed, run->task, test, error);
    run->report->significance_seconds = ec_seconds() - start;
    if (ok && !test->significant) {
        ec_warn(&run->report->warnings, "no-community-structure",
                "These communities may be noise. Random graphs with the same degrees and strengths "
                "reach a modularity of %.3f, and this graph is not clearly above them (z = %.1f).",
                test->chance_modularity, test->z);
    }
    return ok;
}

static void add_stage(stage_list *list, ec_run_stage *run, const char *phase, double cost) {
    list->items[list->count++] = (listed_stage){.run = run, .phase = phase, .cost = cost};
}

static void list_ensemble(const ec_run *run, const char *phase, stage_list *list) {
    if (run->plan.members > 0) {
        add_stage(list, ec_search_by_ensemble, phase,
                  run->plan.ensemble_work / (2.0 * run->network.edge_count));
    }
}

/* Lists the stages of resolution=auto: a full search and its tree at the default resolution, and
 * then the choice. */
static void list_choice_of_resolution(const ec_run *run, stage_list *list) {
    add_stage(list, ec_search_from_singletons, "resolution", 50);
    list_ensemble(run, "resolution", list);
    add_stage(list, ec_coarsen_communities, "resolution", 8);
    add_stage(list, build_hierarchy, "resolution", 4);
    add_stage(list, ec_choose_resolution, "resolution", 500);
    add_stage(list, sweep_again, "sweep", 30);
}

/* Lists the stages that find the refined partition and build its tree. */
static void list_refinement(const ec_run *run, stage_list *list) {
    const ec_options *options = run->options;
    const ec_plan *plan = &run->plan;
    if (run->network.edge_count == 0 && !ec_has_signs(&run->network)) {
        add_stage(list, ec_leave_nodes_alone, "refine", 1);
    } else {
        add_stage(list, run->resumes ? ec_search_from_start : ec_search_from_singletons, "refine",
                  50);
    }
    list_ensemble(run, "refine", list);
    if (ec_fits_resolution(options) && !run->start && !options->max_size) {
        add_stage(list, ec_prefer_shorter_description, "refine", 2);
    }
    if (ec_has_signs(&run->network) && !run->resumes) {
        add_stage(list, ec_separate_isolated_nodes, "refine", 1);
    }
    if (ec_is_constrained(options) ||
        (run->start && run->network.node_count <= EC_MAX_EXHAUSTIVE_NODES)) {
        add_stage(list, ec_apply_constraints, "refine", 200);
    }
    add_stage(list, ec_coarsen_communities, "refine", 8);
    if (plan->accuracy == EC_SPECTRAL_CONTRACTED) {
        add_stage(list, embed_contracted, "eigensolve", 6);
        add_stage(list, ec_prefer_contracted_cut, "refine", 1);
    }
    add_stage(list, build_hierarchy, "refine", 4);
}

/* Lists all stages of the job, in order. */
static stage_list list_stages(const ec_run *run) {
    const ec_options *options = run->options;
    const ec_plan *plan = &run->plan;
    bool has_edges = run->network.edge_count > 0;
    stage_list list = {0};
    if (!options->refine && options->max_dimension == 0 && has_edges) {
        add_stage(&list, ec_bound_dimension, "prepare", 10);
    }
    if (plan->accuracy != EC_SPECTRAL_CONTRACTED) {
        add_stage(&list, embed_whole, "eigensolve", 6.0 * plan->sweep.last_dimension);
    }
    if (ec_fits_resolution(options) && has_edges) {
        list_choice_of_resolution(run, &list);
    }
    if (options->refine) {
        list_refinement(run, &list);
    }
    add_stage(&list, ec_fill_result, options->refine ? "refine" : "sweep", 8);
    if (plan->tests_significance && has_edges) {
        add_stage(&list, test_significance, "refine", 200);
    }
    return list;
}

/* Runs the stages until one fails. Each gets a share of the remaining progress in proportion to its
 * cost. */
static bool run_stages(ec_run *run, const stage_list *list, ec_error *error) {
    double remaining_cost = 0;
    for (size_t i = 0; i < list->count; i++) {
        remaining_cost += list->items[i].cost;
    }
    for (const listed_stage *next = list->items; next < list->items + list->count; next++) {
        double fraction = run->task->fraction;
        ec_task_begin_phase(run->task, next->phase,
                            fraction + (LAST_FRACTION - fraction) * next->cost / remaining_cost);
        if (!next->run(run, error)) {
            return false;
        }
        ec_task_report(run->task, 1);
        remaining_cost -= next->cost;
    }
    return true;
}

static bool choose_objectives(ec_run *run, ec_error *error) {
    const ec_options *options = run->options;
    if (!ec_make_modularity(&run->network, &run->arena, &run->modularity, error) ||
        !ec_objective_kinds[options->objective].make(&run->network, &run->arena, &run->objective,
                                                     error) ||
        !ec_make_model(&run->network, &run->arena, &run->model, error)) {
        return false;
    }
    if (options->resolution > 0) {
        run->objective.resolution = options->resolution;
    }
    return true;
}

static void report_times(const ec_run *run, double seconds) {
    ec_report *report = run->report;
    report->eigensolve_seconds = run->spectral.eigensolve_seconds;
    report->sweep_seconds = run->spectral.sweep_seconds;
    if (run->options->refine || ec_fits_resolution(run->options)) {
        report->refine_seconds = seconds - report->eigensolve_seconds - report->sweep_seconds -
                                 report->significance_seconds;
    }
}

ec_network ec_analysed_network(const ec_network *whole, const ec_options *options) {
    return options->largest_component ? ec_network_largest_component(whole) : *whole;
}

bool ec_prepare_network(ec_network *network, ec_node_ids ids, const ec_options *options,
                        ec_error *error) {
    if (!ec_objective_kinds[options->objective].needs_sides) {
        return true;
    }
    return ec_find_sides(network, ec_analysed_network(network, options).node_count, ids, error);
}

bool ec_detect(const ec_network *network, const ec_options *options, const ec_start *start,
               const ec_basis_cache *cache, ec_task *task, ec_result *result, ec_report *report,
               ec_error *error) {
    *result = (ec_result){0};
    *report = (ec_report){0};
    double began = ec_seconds();
    ec_run run = {.options = options,
                  .task = task,
                  .result = result,
                  .report = report,
                  .start = start,
                  .resumes = start && (!start->is_fixed || ec_start_covers_half(start)),
                  .whole = network,
                  .network = ec_analysed_network(network, options),
                  .random = ec_random_stream(options->seed, EC_JOB_STREAM),
                  .max_size = ec_fits_resolution(options) ? 0 : options->max_size,
                  .spectral = {.cache = cache, .task = task}};
    ec_graph_summary size = ec_network_summary(&run.network);
    run.plan = ec_plan_for(options, &size);
    stage_list stages = list_stages(&run);
    bool ok = ec_check_feasible(options, &size, error) && choose_objectives(&run, error) &&
              run_stages(&run, &stages, error);
    report_times(&run, ec_seconds() - began);
    ec_free_working_memory(&run);
    ec_arena_free(&run.arena);
    return ok;
}
