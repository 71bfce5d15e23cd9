#include "detect/plan.h"

#include "explain/significance.h"
#include "objective/kinds.h"

/* Below this many edges an exact spectral stage costs next to nothing. */
#define MIN_EDGES_FOR_APPROXIMATE 20000

enum {
    FIRST_DIMENSION = 8,            /* the sweep's first round goes up to this D */
    FIRST_UNREFINED_DIMENSION = 32, /* or up to this one, with refine=false */
    APPROXIMATE_LINKAGES_AT_ONCE = 2,
    MEMBERS_PER_CUT = 4 /* one in this many members of the ensemble starts from a spectral cut */
};

/* A graph whose mean degree is below this counts as very sparse. */
#define SPARSE_DEGREE 5.0
/* With direction, sides or signs, the ensemble's work and passes are multiplied by these. */
#define HARD_WORK_FACTOR 4.0
#define HARD_PASSES_FACTOR 2.0

const char *const ec_accuracy_names[] = {"exact", "approximate", "contracted"};

/* Evaluates a scaled count for a graph of this size. */
static uint32_t count_for(ec_scaled_count allowed, const ec_graph_summary *size) {
    double count = allowed.edge_visits / fmax(size->edge_count, 1);
    return (uint32_t)fmax(fmin(count, allowed.max), allowed.min);
}

static ec_spectral_accuracy accuracy_for(const ec_options *options, const ec_graph_summary *size,
                                         const ec_plan *plan) {
    bool must_be_exact = !options->refine || plan->budget.is_always_exact ||
                         options->max_dimension > 0 || options->solver != EC_SOLVER_AUTO;
    if (must_be_exact || size->edge_count < MIN_EDGES_FOR_APPROXIMATE) {
        return EC_SPECTRAL_EXACT;
    }
    if (plan->budget.embeds_last && !ec_is_constrained(options) && !ec_fits_resolution(options)) {
        return EC_SPECTRAL_CONTRACTED;
    }
    return EC_SPECTRAL_APPROXIMATE;
}

/* Sets the range of dimensions D that the sweep may cover. With max_dimension=auto, the highest is
 * the last stage of the basis (8, 32, 64, ...) that fits the budget. */
static void plan_dimensions(const ec_options *options, const ec_graph_summary *size,
                            const ec_preset_budget *budget, ec_sweep_plan *sweep) {
    uint32_t available = size->largest_component - 1;
    if (options->max_dimension > 0) {
        sweep->last_dimension = EC_MIN(options->max_dimension, available);
        sweep->first_dimension = sweep->last_dimension;
        sweep->points_per_round = EC_MAX_DIMENSION;
        return;
    }
    uint32_t allowed = count_for(budget->dimensions, size);
    for (uint32_t next = FIRST_DIMENSION; next <= allowed;
         next = ec_columns_for(next + 1, EC_NONE) - 1) {
        sweep->last_dimension = EC_MIN(next, available);
    }
    /* Without refinement the curve's peak is the answer, so the first round is longer, to keep an
     * early local peak from ending the sweep. */
    uint32_t first = options->refine ? FIRST_DIMENSION : FIRST_UNREFINED_DIMENSION;
    sweep->first_dimension = EC_MIN(first, sweep->last_dimension);
    sweep->points_per_round = count_for(budget->points, size);
}

static ec_sweep_plan sweep_for(const ec_options *options, const ec_graph_summary *size,
                               const ec_plan *plan) {
    ec_sweep_plan sweep = {
        .laplacian = options->laplacian,
        .solver = options->solver,
        .metric = options->metric,
        .rule = {.kind = options->linkage, .pairs = options->pairs},
        .kept_cuts = EC_MIN(EC_MAX(plan->members / MEMBERS_PER_CUT, 1), EC_MAX_CUTS),
    };
    sweep.linkages_at_once = ec_max_concurrent_items(ec_linkage_bytes(sweep.rule, size, 0));
    if (plan->accuracy != EC_SPECTRAL_EXACT) {
        sweep.has_approximate_basis = options->laplacian == EC_REGULARIZED;
        sweep.rule.in_rounds = options->linkage == EC_COMPLETE && options->pairs == EC_PAIRS_LINKED;
        sweep.linkages_at_once = APPROXIMATE_LINKAGES_AT_ONCE;
    }
    plan_dimensions(options, size, &plan->budget, &sweep);
    return sweep;
}

/* Returns the plan of the iterated search. A graph as sparse as a lattice or a road map gets more
 * Leiden iterations: its communities are easy to find, but each iteration straightens their borders
 * only a little. */
static ec_iterated_search_plan iterated_search_for(const ec_preset_budget *budget,
                                                   const ec_graph_summary *size) {
    ec_iterated_search_plan iterated = budget->iterated;
    if (2.0 * size->edge_count < SPARSE_DEGREE * size->node_count) {
        iterated.max_clear_iterations += budget->sparse_iterations;
    }
    iterated.extra_iterations = count_for(budget->extra_iterations, size);
    return iterated;
}

static bool tests_significance(const ec_options *options, const ec_graph_summary *size) {
    if (options->significance == EC_AUTO) {
        return options->refine && ec_is_small_for_significance(size->node_count, size->edge_count);
    }
    return options->significance == EC_TRUE;
}

/* Returns the preset's budget, with a larger ensemble for direction, sides or signs. Those
 * objectives have more local optima, which lie further apart. `best` already does enough work. */
static ec_preset_budget budget_for(const ec_options *options, const ec_graph_summary *size) {
    ec_preset_budget budget = ec_budget_of(options->preset);
    bool is_hard =
        size->is_directed || size->is_signed || ec_objective_kinds[options->objective].needs_sides;
    if (is_hard && options->preset != EC_BEST) {
        budget.ensemble.work *= HARD_WORK_FACTOR;
        budget.ensemble.max_passes *= HARD_PASSES_FACTOR;
    }
    return budget;
}

ec_graph_summary ec_size_as_searched(const ec_options *options, const ec_graph_summary *size) {
    ec_graph_summary searched = *size;
    if (size->is_signed && !options->largest_component) {
        searched.component_count = 1;
        searched.largest_component = size->node_count;
    }
    return searched;
}

ec_plan ec_plan_for(const ec_options *options, const ec_graph_summary *size) {
    const ec_preset_budget budget = budget_for(options, size);
    ec_plan plan = {
        .budget = budget,
        .iterated = iterated_search_for(&budget, size),
        .coarsening = budget.coarsening,
        .tests_significance = tests_significance(options, size),
    };
    if (options->refine && !options->start[0] && size->edge_count > 0) {
        plan.members = ec_ensemble_members(&budget.ensemble, size);
        plan.ensemble_work = plan.members > 0 ? ec_ensemble_work(&budget.ensemble, size) : 0;
    }
    plan.constrained_runs = count_for(budget.constrained_runs, size);
    plan.coarsening.size += budget.coarse_share * size->edge_count;
    plan.coarsening.parts.max_passes = count_for(budget.passes_for_parts, size);
    plan.accuracy = accuracy_for(options, size, &plan);
    /* Coarsening may still move nodes only in a job that embeds the coarsened graph and has no
     * start. In any other job, the partition is final before coarsening. */
    if (plan.accuracy != EC_SPECTRAL_CONTRACTED || options->start[0]) {
        plan.coarsening.moves.max_passes = 0;
    }
    plan.sweep = sweep_for(options, size, &plan);
    return plan;
}
