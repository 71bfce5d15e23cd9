#include "detect/plan.h"

/* Budgets count visits to an edge. Each buys more of its thing on a small graph, down to a floor on
 * a large one. */
typedef struct {
    double budget;
    double fewest;
    double most;
    /* If set, `most` is at most this times the mean degree. Much of the cost is for each node, so
     * that on a sparse graph an edge is dear. */
    double per_degree;
} allowance;

typedef struct {
    allowance dimensions; /* that the basis may grow to */
    allowance points;     /* values of D in one round of the sweep */
    allowance population;
    allowance passes;       /* over the edges, for all of the recombination */
    allowance extra_passes; /* which only a small graph notices */
    unsigned start_iterations;
    unsigned generation_size;
    unsigned local_search_passes;
} preset_budget;

#define BALANCED_REFINEMENT {8e5, 4, 16, 1.5}, {3e7, 30, 250, 28}, {4e5, 0, 3000}, 2, 2, 20

static const preset_budget budgets[] = {
    [EC_FAST] = {{1e5, 8, 32}, {4e4, 2, 32}, {2e4, 4, 8}, {0, 10, 10}, {2e5, 0, 500}, 2, 2, 4},
    [EC_BALANCED] = {{4e6, 8, 32, 4}, {2e5, 2, 32, 1}, BALANCED_REFINEMENT},
    [EC_BEST] = {{1e7, 32, 256}, {2e6, 8, 256}, {4e6, 8, 48}, {5e9, 1000, 1e5}, {0}, 3, 4, 30},
    [EC_PAPER] = {{2e8, 128, 1024}, {5e7, 16, 256}, BALANCED_REFINEMENT},
};

/* Below this many edges, everything is cheap. */
enum {
    SMALL_GRAPH = 10000
};

static uint32_t afford(allowance allowed, const ec_graph_summary *size) {
    double edges = fmax(size->edge_count, 1);
    double most = allowed.most;
    if (allowed.per_degree > 0 && edges > SMALL_GRAPH) {
        most = fmin(most, allowed.per_degree * 2 * edges / size->node_count);
    }
    return (uint32_t)fmax(fmin(allowed.budget / edges, most), allowed.fewest);
}

ec_plan ec_plan_for(const ec_options *options, const ec_graph_summary *size) {
    const preset_budget *budget = &budgets[options->preset];
    double edges = size->edge_count;
    uint32_t available = size->largest_component - 1;
    unsigned population = afford(budget->population, size) / 2 * 2;
    ec_plan plan = {
        .points_per_round = afford(budget->points, size),
        .spectral_starts = EC_MIN(population / 4, EC_MAX_SPECTRAL_STARTS),
        .effort = {population, budget->start_iterations, budget->generation_size,
                   (afford(budget->passes, size) + afford(budget->extra_passes, size)) * edges,
                   budget->local_search_passes},
    };
    if (options->max_dimension > 0) {
        plan.last_dimension = EC_MIN(options->max_dimension, available);
        plan.first_dimension = plan.last_dimension;
        plan.points_per_round = EC_MAX_DIMENSION;
        return plan;
    }
    uint32_t affordable = afford(budget->dimensions, size);
    uint32_t last = 0;
    for (uint32_t next = 8; next <= affordable; next = ec_columns_for(next + 1, EC_NONE) - 1) {
        last = next;
    }
    plan.last_dimension = EC_MIN(last, available);
    /* The paper's answer is the curve's peak itself, so an early bump must not end the search. */
    plan.first_dimension = EC_MIN(options->refine ? 8 : EC_MIN(32, last), available);
    return plan;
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
    return true;
}

static double eigensolve_bytes(const ec_options *options, const ec_graph_summary *size,
                               double columns, double threads) {
    double largest = size->largest_component;
    /* Several components may be solved at once, but no more nodes than there are. */
    double nodes = fmin(size->node_count, largest * fmin(threads, size->component_count));
    double width = columns <= 9 ? 16 : columns <= 33 ? 32 : fmin(columns / 2 + 64, 320);
    double panels = fmin(threads, width / 8);
    double parts = fmin(16, nodes / 1400 + threads);
    double block =
        nodes * (16 * width + 128 * panels) + 8 * parts * (columns + width) * (width + 256);
    double arpack = 8 * nodes * (columns + 70);
    double dense = largest <= EC_DENSE_LIMIT ? 25 * largest * nodes : 0;
    double solver = options->solver == EC_SOLVER_BLOCK ? block : fmax(fmax(block, arpack), dense);
    return 32.0 * size->edge_count + 40 * nodes + solver;
}

static double linkage_bytes(const ec_options *options, const ec_graph_summary *size,
                            double columns) {
    double nodes = size->node_count;
    double bytes = 96.0 * size->edge_count + 100 * nodes;
    if (options->linkage == EC_CENTROID || options->pairs == EC_PAIRS_ALL) {
        bytes += 8 * nodes * columns;
    }
    return bytes + (options->pairs == EC_PAIRS_ALL ? 4 * nodes * size->largest_component : 0);
}

size_t ec_plan_memory(const ec_options *options, const ec_graph_summary *size, size_t threads) {
    ec_plan plan = ec_plan_for(options, size);
    double nodes = size->node_count;
    double edges = size->edge_count;
    double cores = (double)threads;
    double columns = ec_columns_for(plan.last_dimension, size->largest_component);
    double held = (1 << 20) + 56 * edges + (280 + 4 * columns) * nodes;
    double sweep = fmin(cores, columns) * linkage_bytes(options, size, columns);
    double refine = 0;
    if (options->refine || options->resolution == 0) {
        double runs = EC_MAX(plan.effort.population + 1, 5);
        refine = 16 * edges + 8 * runs * nodes + fmin(cores, runs) * (48 * edges + 110 * nodes);
    }
    return (size_t)(held + fmax(eigensolve_bytes(options, size, columns, cores), sweep + refine));
}
