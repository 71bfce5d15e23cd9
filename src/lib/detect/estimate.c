/* The numbers in the memory formulas are bytes for each node, edge or matrix entry. They follow
 * what each stage allocates, so a change to those allocations may need a change here. */
#include "detect/estimate.h"

#include "detect/result.h"
#include "explain/significance.h"
#include "linkage/kmeans.h"
#include "linkage/virtual_edges.h"
#include "objective/kinds.h"

/* The peak memory of one job varies by a few percent, depending on how its threads are
 * scheduled. */
#define MARGIN 1.03

/* Returns about how many vectors the block solver iterates at once, for a basis of that size. */
static double block_width(double columns) {
    if (columns <= 9) {
        return 16;
    }
    if (columns <= 33) {
        return 32;
    }
    return fmin(columns / 2 + 64, 320);
}

/* Returns the memory for computing `columns` eigenvectors. Unless the job names the block solver,
 * it allows for whichever solver needs the most. */
static double eigensolve_bytes(const ec_options *options, const ec_graph_summary *size,
                               double columns, double threads) {
    double largest = size->largest_component;
    /* Several components may be solved at once, but no more nodes than there are. */
    double nodes = fmin(size->node_count, largest * fmin(threads, size->component_count));
    double width = block_width(columns);
    double panels = fmin(threads, width / 8);
    double parts = fmin(16, nodes / 1400 + threads);
    double block =
        nodes * (16 * width + 128 * panels) + 8 * parts * (columns + width) * (width + 256);
    double arpack = 8 * nodes * (columns + 70);
    double dense = largest <= EC_DENSE_LIMIT ? 25 * largest * nodes : 0;
    double solver = options->solver == EC_SOLVER_BLOCK ? block : fmax(fmax(block, arpack), dense);
    double hubs = options->laplacian == EC_COMBINATORIAL && largest > EC_DENSE_LIMIT
                      ? 8.0 * EC_MAX_RANK * nodes
                      : 0;
    return 32.0 * size->edge_count + 40 * nodes + hubs + solver;
}

/* Returns the memory for the search: the larger of one search on all cores, and the parallel
 * searches of the ensemble, resolution=auto or the constraints. */
static double search_bytes(const ec_options *options, const ec_plan *plan,
                           const ec_graph_summary *size, double cores) {
    double nodes = size->node_count;
    double edges = size->edge_count;
    double at_once = fmin(cores, (double)ec_max_concurrent_items(ec_search_bytes(nodes, edges)));
    bool searches = options->refine || options->max_dimension == 0 || ec_fits_resolution(options);
    double on_all_cores = searches ? 30 * edges + (85 + 5 * cores) * nodes : 0;
    if (!ec_fits_resolution(options) && !ec_is_constrained(options) && plan->members == 0) {
        return on_all_cores;
    }
    double runs =
        fmax(plan->members + 5, ec_fits_resolution(options) || ec_is_constrained(options) ? 28 : 5);
    double levels = ec_fits_resolution(options) ? 260 * nodes : 0;
    return fmax(fmax(on_all_cores, levels),
                4 * runs * nodes + fmin(at_once, runs) * ec_search_bytes(nodes, edges));
}

/* Returns the memory for the significance test. A small graph's samples run in parallel. A large
 * graph's run one at a time, with two parallel searches each. */
static double significance_bytes(const ec_options *options, const ec_graph_summary *size,
                                 double cores) {
    double nodes = size->node_count;
    double edges = size->edge_count;
    if (ec_is_small_for_significance(size->node_count, size->edge_count)) {
        return fmin(cores, 8) * (200 * edges + 500 * nodes) + 150 * edges;
    }
    double columns = ec_columns_for(EC_GROUPED_DIMENSIONS, size->largest_component);
    return 100 * nodes + fmax(eigensolve_bytes(options, size, columns, cores),
                              fmin(cores, 2) * ec_search_bytes(nodes, edges));
}

/* Returns the extra memory for direction, sides and signs: the list of arcs, and the further node
 * weights in the objectives, the search's levels and the operator. */
static double model_bytes(const ec_options *options, const ec_graph_summary *size) {
    bool has_imbalance = size->is_directed || ec_objective_kinds[options->objective].needs_sides;
    double node_weights = (has_imbalance ? 2 : 1) * (size->is_signed ? 2 : 1);
    double per_node = node_weights > 1 ? 40 * node_weights : 0;
    return per_node * size->node_count + (size->is_directed ? 16.0 * size->edge_count : 0);
}

/* The estimate is the network, plus what the spectral stage holds throughout, plus the peak of the
 * largest phase. Whatever the graph's summary does not reveal is assumed to be at its worst. */
size_t ec_estimate_memory(const ec_options *options, const ec_graph_summary *graph,
                          size_t threads) {
    const ec_graph_summary searched = ec_size_as_searched(options, graph);
    const ec_graph_summary *size = &searched;
    ec_plan plan = ec_plan_for(options, size);
    double nodes = size->node_count;
    double edges = size->edge_count;
    double cores = (double)threads;
    double columns = ec_columns_for(plan.sweep.last_dimension, size->largest_component);
    bool has_weights = size->total_weight != edges || size->is_directed || size->is_signed;
    double network = (has_weights ? 32 : 8) * edges + 24 * nodes;
    double loading = (has_weights ? 28 : 24) * edges + 70 * nodes;
    network += model_bytes(options, size);
    loading += size->is_directed ? 20 * edges : 0;
    double spectral = 0;
    double held = 0;
    if (plan.accuracy != EC_SPECTRAL_CONTRACTED) {
        const ec_graph_summary with_virtual_edges = ec_size_with_virtual_edges(size);
        double at_once = fmin(fmin(cores, columns), (double)plan.sweep.linkages_at_once);
        spectral =
            fmax(plan.sweep.has_approximate_basis ? 132 * nodes
                                                  : eigensolve_bytes(options, size, columns, cores),
                 at_once * (ec_linkage_bytes(plan.sweep.rule, &with_virtual_edges, columns) +
                            16 * nodes));
        held = (48 + 4 * columns) * nodes;
        held += size->is_signed
                    ? (plan.sweep.rule.in_rounds ? 16.0 : 32.0) * with_virtual_edges.edge_count
                    : 0;
    }
    double result = 225 * nodes;
    double peak =
        fmax(fmax(loading, spectral), fmax(search_bytes(options, &plan, size, cores), result));
    if (plan.tests_significance) {
        peak = fmax(peak, result + network + significance_bytes(options, size, cores));
    }
    /* Huge pages round large arrays up, and the store has its cache. */
    double overhead = (1 << 20) + fmin(200 * (edges + nodes), (14 + cores / 2) * (1 << 20));
    return (size_t)(MARGIN * (network + held + peak + overhead));
}

/* Seconds for each unit of work, on one core of a processor that is a few years old. */
#define FILTER_PER_ENTRY 1e-7
#define ORTHOGONALIZATION_PER_ENTRY 2e-9
#define DENSE_PER_ENTRY 3e-10
#define LINKAGE_PER_EDGE 2e-7
#define DISTANCE_PER_ENTRY 2e-9
#define CENTROID_PER_MEASUREMENT 5e-8
#define SEARCH_PER_VISIT 2e-8

/* Slowdowns are relative to the default solver and Laplacian. A pass visits each node and edge. */
enum {
    ARPACK_SLOWDOWN = 4,
    UNREGULARIZED_SLOWDOWN = 4,
    PASSES_FOR_SEARCH = 60,
    PASSES_FOR_RESOLUTION = 1200,
    PASSES_FOR_SIGNIFICANCE = 2000
};

/* The filter's work grows with the square root of the spectrum's width. For the combinatorial
 * Laplacian that width follows the highest degree, which may be the size of the component. */
static double laplacian_slowdown(const ec_options *options, const ec_graph_summary *size) {
    if (options->laplacian == EC_COMBINATORIAL) {
        return fmax(UNREGULARIZED_SLOWDOWN, sqrt(size->largest_component) / 2);
    }
    return options->laplacian == EC_REGULARIZED ? 1 : UNREGULARIZED_SLOWDOWN;
}

static double eigensolve_seconds(const ec_options *options, const ec_graph_summary *size,
                                 double columns) {
    double nodes = size->node_count;
    if (options->solver == EC_SOLVER_DENSE) {
        return DENSE_PER_ENTRY * nodes * size->largest_component * size->largest_component;
    }
    double filter =
        FILTER_PER_ENTRY * (size->edge_count + nodes) * laplacian_slowdown(options, size);
    return columns * (filter + ORTHOGONALIZATION_PER_ENTRY * nodes * columns) *
           (options->solver == EC_SOLVER_ARPACK ? ARPACK_SLOWDOWN : 1);
}

double ec_estimate_seconds(const ec_options *options, const ec_graph_summary *size) {
    ec_plan plan = ec_plan_for(options, size);
    double items = (double)size->edge_count + size->node_count;
    double columns = ec_columns_for(plan.sweep.last_dimension, size->largest_component);
    double linkage = LINKAGE_PER_EDGE * items;
    if (options->linkage == EC_CENTROID) {
        const ec_graph_summary searched = ec_size_as_searched(options, size);
        const ec_graph_summary linked = ec_size_with_virtual_edges(&searched);
        linkage += ec_centroid_measurements(&linked) *
                   (CENTROID_PER_MEASUREMENT + DISTANCE_PER_ENTRY * columns);
    } else if (options->pairs == EC_PAIRS_ALL) {
        linkage += DISTANCE_PER_ENTRY * size->node_count * size->largest_component * columns;
    }
    double visits = 0;
    if (options->refine) {
        visits += PASSES_FOR_SEARCH * items + plan.ensemble_work;
    }
    if (ec_fits_resolution(options) || ec_is_constrained(options)) {
        visits += PASSES_FOR_RESOLUTION * items;
    }
    if (plan.tests_significance) {
        visits += PASSES_FOR_SIGNIFICANCE * items;
    }
    return eigensolve_seconds(options, size, columns) +
           fmin(columns, 2.0 * plan.sweep.points_per_round) * linkage + SEARCH_PER_VISIT * visits;
}

size_t ec_estimate_result_size(const ec_options *options, const ec_graph_summary *graph) {
    const ec_graph_summary searched = ec_size_as_searched(options, graph);
    return ec_result_size_bound(graph->node_count,
                                ec_plan_for(options, &searched).sweep.last_dimension);
}

bool ec_check_job_memory(size_t needed, size_t allowed, ec_error *error) {
    if (needed > allowed) {
        return EC_FAIL(error, EC_INVALID, "memory-limit",
                       "The job needs about %.1f MiB of memory, and the limit is %.1f MiB "
                       "(--memory). Lower max_dimension, or choose preset=fast.",
                       ec_mebibytes(needed), ec_mebibytes(allowed));
    }
    return true;
}
