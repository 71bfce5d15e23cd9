#include "detect/plan.h"

/* How many of something a preset buys: `edge_visits` over the number of edges, which is more on a
 * small graph, but within bounds. */
typedef struct {
    double edge_visits;
    double fewest;
    double most;
    /* If set, `most` is at most this times the mean degree. Much of the cost is for each node, so
     * that on a sparse graph an edge is dear. */
    double most_per_degree;
} scaled_count;

typedef struct {
    scaled_count starts;
    scaled_count passes;       /* over the edges, for all of the recombination */
    scaled_count extra_passes; /* which only a small graph notices */
    unsigned iterations_per_start;
    unsigned generation_size;
    unsigned local_search_passes;
} refinement_work;

typedef struct {
    scaled_count dimensions; /* that the basis may grow to */
    scaled_count points;     /* values of D in one round of the sweep */
    const refinement_work *refinement;
    const ec_large_plan *large;
} preset_work;

static const refinement_work fast_refinement = {
    .starts = {.edge_visits = 2e4, .fewest = 4, .most = 8},
    .passes = {.fewest = 10, .most = 10},
    .extra_passes = {.edge_visits = 2e5, .most = 500},
    .iterations_per_start = 2,
    .generation_size = 2,
    .local_search_passes = 4,
};

static const refinement_work balanced_refinement = {
    .starts = {.edge_visits = 8e5, .fewest = 4, .most = 16, .most_per_degree = 1.5},
    .passes = {.edge_visits = 3e7, .fewest = 30, .most = 250, .most_per_degree = 28},
    .extra_passes = {.edge_visits = 4e5, .most = 3000},
    .iterations_per_start = 2,
    .generation_size = 2,
    .local_search_passes = 20,
};

static const refinement_work best_refinement = {
    .starts = {.edge_visits = 4e6, .fewest = 8, .most = 48},
    .passes = {.edge_visits = 5e9, .fewest = 1000, .most = 1e5},
    .iterations_per_start = 3,
    .generation_size = 4,
    .local_search_passes = 30,
};

static const refinement_work significance_refinement = {
    .starts = {.edge_visits = 1.2e4, .fewest = 2, .most = 4},
    .passes = {.edge_visits = 4e4, .fewest = 1, .most = 60},
    .iterations_per_start = 2,
    .generation_size = 1,
    .local_search_passes = 4,
};

static const ec_large_plan fast_large = {
    .search = {{.down = {3, 2e-5, .patient_passes = 30},
                .up = {8, 2e-5},
                .small_arcs = 30000,
                .small_iterations = 2,
                .repeats = 2},
               .most_cycles = 4,
               .least_gain = 4e-3,
               .stops_if_plain = true,
               .annealed_cycles = 1,
               .annealing_passes = 6},
    .coarsening = {.moves = {1}, .size = 1.0 / 8},
    .coarse_effort = {.population = 2, .start_iterations = 1},
};

static const ec_large_plan balanced_large = {
    .search = {{.down = {3, 5e-6, .patient_passes = 30},
                .up = {12, 5e-6},
                .small_arcs = 40000,
                .small_iterations = 3,
                .repeats = 3},
               .most_cycles = 4,
               .least_gain = 1.5e-4,
               .annealed_cycles = 3,
               .annealing_passes = 6},
    .coarsening = {.moves = {5, 2e-3}, .finds_parts = true, .size = 1.0 / 7},
    .coarse_effort = {.population = 4,
                      .start_iterations = 2,
                      .generation_size = 2,
                      .work = 2,
                      .local_search_passes = 20},
};

static const ec_large_plan best_large = {
    .search = {{.down = {3, 1e-6, .patient_passes = 30},
                .up = {20, 1e-6},
                .small_arcs = 40000,
                .small_iterations = 6,
                .repeats = 4},
               .most_cycles = 12,
               .least_gain = 1e-6,
               .annealed_cycles = 6,
               .annealing_passes = 40},
    .seeds_ensemble = true,
};

static const preset_work presets[] = {
    [EC_FAST] =
        {
            .dimensions = {.edge_visits = 1e5, .fewest = 8, .most = 32},
            .points = {.edge_visits = 4e4, .fewest = 8, .most = 32},
            .refinement = &fast_refinement,
            .large = &fast_large,
        },
    [EC_BALANCED] =
        {
            .dimensions = {.edge_visits = 4e6, .fewest = 8, .most = 32, .most_per_degree = 4},
            .points = {.edge_visits = 2e5, .fewest = 8, .most = 32, .most_per_degree = 1},
            .refinement = &balanced_refinement,
            .large = &balanced_large,
        },
    [EC_BEST] =
        {
            .dimensions = {.edge_visits = 1e7, .fewest = 32, .most = 256},
            .points = {.edge_visits = 2e6, .fewest = 8, .most = 256},
            .refinement = &best_refinement,
            .large = &best_large,
        },
    [EC_PAPER] =
        {
            .dimensions = {.edge_visits = 2e8, .fewest = 128, .most = 1024},
            .points = {.edge_visits = 5e7, .fewest = 16, .most = 256},
            .refinement = &balanced_refinement,
            .large = &balanced_large,
        },
};

/* In edges. On a small graph everything is cheap; a large one gets one search on all cores. */
enum {
    SMALL_GRAPH = 10000,
    LARGE_GRAPH = 300000
};

#define SPARSE_DEGREE 5.0

const char *const ec_accuracy_names[] = {"exact", "approximate", "contracted"};

/* The test's work in visits to an edge, where a node costs as much as several. */
enum {
    NODE_COST = 4,
    MOST_WORK_FOR_AUTO = 10000
};

bool ec_is_small_for_significance(uint32_t node_count, uint32_t edge_count) {
    return NODE_COST * (size_t)node_count + edge_count <= MOST_WORK_FOR_AUTO;
}

static uint32_t count_for(scaled_count allowed, const ec_graph_summary *size) {
    double edges = fmax(size->edge_count, 1);
    double most = allowed.most;
    if (allowed.most_per_degree > 0 && edges > SMALL_GRAPH) {
        most = fmin(most, allowed.most_per_degree * 2 * edges / size->node_count);
    }
    return (uint32_t)fmax(fmin(allowed.edge_visits / edges, most), allowed.fewest);
}

static ec_effort effort_for(const refinement_work *work, const ec_graph_summary *size) {
    double passes = count_for(work->passes, size) + count_for(work->extra_passes, size);
    return (ec_effort){count_for(work->starts, size) / 2 * 2, work->iterations_per_start,
                       work->generation_size, passes * size->edge_count, work->local_search_passes};
}

ec_effort ec_significance_effort(const ec_graph_summary *size) {
    return effort_for(&significance_refinement, size);
}

/* An option that asks for a solver or for dimensions gets the exact stage at any size. */
static void plan_spectral_stage(const ec_options *options, const ec_graph_summary *size,
                                ec_plan *plan) {
    bool may_be_quick = options->refine && options->preset <= EC_FAST &&
                        options->max_dimension == 0 && options->solver == EC_SOLVER_AUTO;
    if (may_be_quick && plan->large) {
        plan->accuracy = options->preset == EC_FAST && options->resolution > 0 && plan->coarsens
                             ? EC_SPECTRAL_CONTRACTED
                             : EC_SPECTRAL_APPROXIMATE;
    }
    plan->has_rough_basis =
        plan->accuracy != EC_SPECTRAL_EXACT && options->laplacian == EC_REGULARIZED;
    plan->rule =
        (ec_linkage_rule){options->linkage, options->pairs,
                          plan->accuracy != EC_SPECTRAL_EXACT && options->linkage == EC_COMPLETE &&
                              options->pairs == EC_PAIRS_LINKED};
    plan->linkages_at_once = plan->accuracy != EC_SPECTRAL_EXACT
                                 ? 2
                                 : ec_most_at_once(ec_linkage_bytes(plan->rule, size, 0));
}

/* On a graph as sparse as a lattice or a road map, borders straighten only a little in each cycle.
 */
static ec_search_plan search_for(const ec_large_plan *large, const ec_graph_summary *size) {
    ec_search_plan search = large->search;
    if (2.0 * size->edge_count < SPARSE_DEGREE * size->node_count) {
        search.most_cycles *= 2;
        search.least_gain /= 4;
        search.stops_if_plain = false;
    }
    return search;
}

ec_plan ec_plan_for(const ec_options *options, const ec_graph_summary *size) {
    const preset_work *preset = &presets[options->preset];
    uint32_t available = size->largest_component - 1;
    ec_effort effort = effort_for(preset->refinement, size);
    ec_plan plan = {
        .points_per_round = count_for(preset->points, size),
        .spectral_starts = EC_MIN(effort.population / 4, EC_MAX_SPECTRAL_STARTS),
        .effort = effort,
        .tests_significance = options->significance == EC_AUTO
                                  ? options->refine && ec_is_small_for_significance(
                                                           size->node_count, size->edge_count)
                                  : options->significance == EC_TRUE,
    };
    plan.large = options->refine && size->edge_count >= LARGE_GRAPH ? preset->large : NULL;
    plan.search = plan.large ? search_for(plan.large, size) : plan.search;
    plan.coarsens = plan.large && !plan.large->seeds_ensemble && !ec_is_constrained(options);
    plan_spectral_stage(options, size, &plan);
    if (options->max_dimension > 0) {
        plan.last_dimension = EC_MIN(options->max_dimension, available);
        plan.first_dimension = plan.last_dimension;
        plan.points_per_round = EC_MAX_DIMENSION;
        return plan;
    }
    uint32_t allowed = count_for(preset->dimensions, size);
    uint32_t last = 0;
    for (uint32_t next = 8; next <= allowed; next = ec_columns_for(next + 1, EC_NONE) - 1) {
        last = next;
    }
    plan.last_dimension = EC_MIN(last, available);
    /* The paper's answer is the curve's peak itself, so an early bump must not end the search. */
    plan.first_dimension = EC_MIN(options->refine ? 8 : EC_MIN(32, last), available);
    return plan;
}

/* What the counts alone rule out. Components that are too small stay as they are. */
static bool check_constraints(const ec_options *options, const ec_graph_summary *size,
                              ec_error *error) {
    uint64_t nodes = options->largest_component ? size->largest_component : size->node_count;
    uint64_t others = options->largest_component ? 0 : size->component_count - 1;
    uint64_t count = options->communities;
    uint64_t fewest =
        options->max_size ? ec_divide_up(size->largest_component, options->max_size) : 1;
    if (count > nodes) {
        return EC_FAIL(error, EC_INVALID, "conflicting-options",
                       "communities is %u, but there are only %llu nodes.", options->communities,
                       (unsigned long long)nodes);
    }
    if (count && options->max_size &&
        (count * options->max_size < nodes || (fewest > 1 && count < fewest + others))) {
        return EC_FAIL(error, EC_INVALID, "conflicting-options",
                       "%u communities of at most %u nodes cannot hold these %llu nodes in %llu "
                       "components. Raise communities or max_size.",
                       options->communities, options->max_size, (unsigned long long)nodes,
                       (unsigned long long)others + 1);
    }
    if (count > others + 1 && (count - others) * options->min_size > nodes - others) {
        return EC_FAIL(error, EC_INVALID, "conflicting-options",
                       "%llu nodes are too few for %u communities of at least %u. Lower "
                       "communities or min_size.",
                       (unsigned long long)nodes, options->communities, options->min_size);
    }
    return fewest == 1 || fewest * options->min_size <= size->largest_component ||
           EC_FAIL(error, EC_INVALID, "conflicting-options",
                   "A component of %u nodes cannot be divided into communities of %u to %u. Widen "
                   "min_size and max_size.",
                   size->largest_component, options->min_size, options->max_size);
}

bool ec_plan_check(const ec_options *options, const ec_graph_summary *size, ec_error *error) {
    if (options->pairs == EC_PAIRS_ALL && size->largest_component > EC_ALL_PAIRS_LIMIT) {
        return EC_FAIL(error, EC_INVALID, "too-large-for-all-pairs",
                       "pairs=all takes components of up to %d nodes, and this graph has one of "
                       "%u. Use pairs=linked.",
                       EC_ALL_PAIRS_LIMIT, size->largest_component);
    }
    if (options->solver == EC_SOLVER_DENSE && size->largest_component > EC_DENSE_LIMIT) {
        return EC_FAIL(error, EC_INVALID, "too-large-for-dense",
                       "solver=dense takes components of up to %d nodes, and this graph has one "
                       "of %u. Use solver=auto.",
                       EC_DENSE_LIMIT, size->largest_component);
    }
    return check_constraints(options, size, error);
}
