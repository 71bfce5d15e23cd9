#include "detect/feasibility.h"

#include "detect/plan.h"
#include "objective/kinds.h"

/* Rejects the values of communities, min_size and max_size that counting alone rules out.
 * Components smaller than min_size are allowed to stay as they are. */
static bool check_constraints(const ec_options *options, const ec_graph_summary *size,
                              ec_error *error) {
    uint64_t nodes = options->largest_component ? size->largest_component : size->node_count;
    uint64_t other_components = options->largest_component ? 0 : size->component_count - 1;
    uint64_t count = options->communities;
    /* The number of communities into which max_size forces the largest component. */
    uint64_t min_count =
        options->max_size ? ec_divide_up(size->largest_component, options->max_size) : 1;
    if (count > nodes) {
        return EC_FAIL(error, EC_INVALID, "conflicting-options",
                       "communities is %u, but there are only %llu nodes.", options->communities,
                       (unsigned long long)nodes);
    }
    if (count && options->max_size && count * options->max_size < nodes) {
        return EC_FAIL(error, EC_INVALID, "conflicting-options",
                       "%u communities of at most %u nodes cannot hold these %llu nodes. Raise "
                       "communities or max_size.",
                       options->communities, options->max_size, (unsigned long long)nodes);
    }
    if (count > other_components + 1 &&
        (count - other_components) * options->min_size > nodes - other_components) {
        return EC_FAIL(error, EC_INVALID, "conflicting-options",
                       "%llu nodes are too few for %u communities of at least %u. Lower "
                       "communities or min_size.",
                       (unsigned long long)nodes, options->communities, options->min_size);
    }
    /* Nodes from other components may fill up a community that is too small. */
    bool can_be_padded = other_components > 0 && (count > 0 || options->fixed);
    if (min_count != 1 && !can_be_padded &&
        min_count * options->min_size > size->largest_component) {
        return EC_FAIL(
            error, EC_INVALID, "conflicting-options",
            "A component of %u nodes cannot be divided into communities of %u to %u. Widen "
            "min_size and max_size.",
            size->largest_component, options->min_size, options->max_size);
    }
    return true;
}

/* Rejects options that are not defined for a directed or a signed graph. */
static bool check_model(const ec_options *options, const ec_graph_summary *size, ec_error *error) {
    if (size->is_directed && !ec_objective_kinds[options->objective].takes_direction) {
        return EC_FAIL_OFFERING(
            "objective=modularity directed=false", error, EC_INVALID, "conflicting-options",
            "The graph is directed, and objective=%s has no place for direction. Leave "
            "the objective out, or upload the graph without directed=true.",
            ec_objective_names[options->objective]);
    }
    if (size->is_signed && ec_fits_resolution(options)) {
        return EC_FAIL_OFFERING(
            "resolution=1 negative=drop", error, EC_INVALID, "conflicting-options",
            "resolution=auto has no meaning with negative weights: each sign would fit "
            "another resolution, and the job has one for both. Give a number, or upload "
            "the graph with negative=drop.");
    }
    return true;
}

bool ec_check_feasible(const ec_options *options, const ec_graph_summary *graph, ec_error *error) {
    const ec_graph_summary searched = ec_size_as_searched(options, graph);
    const ec_graph_summary *size = &searched;
    if (options->pairs == EC_PAIRS_ALL && size->largest_component > EC_ALL_PAIRS_LIMIT) {
        return EC_FAIL_OFFERING(
            "pairs=linked", error, EC_INVALID, "too-large-for-all-pairs",
            "pairs=all takes components of up to %d nodes, and this graph has one of "
            "%u. Use pairs=linked.",
            EC_ALL_PAIRS_LIMIT, size->largest_component);
    }
    if (options->solver == EC_SOLVER_DENSE && size->largest_component > EC_DENSE_LIMIT) {
        return EC_FAIL_OFFERING(
            "solver=auto", error, EC_INVALID, "too-large-for-dense",
            "solver=dense takes components of up to %d nodes, and this graph has one "
            "of %u. Use solver=auto.",
            EC_DENSE_LIMIT, size->largest_component);
    }
    return check_model(options, size, error) && check_constraints(options, size, error);
}

bool ec_check_fixed(const ec_options *options, const ec_graph_summary *size,
                    const uint32_t *label_sizes, uint32_t label_count, ec_error *error) {
    /* Which fixed nodes lie in the largest component is not known until the job runs. */
    if (options->largest_component && size->component_count > 1) {
        return true;
    }
    uint32_t labels = 0;
    uint32_t free_nodes = size->node_count;
    uint64_t needed = 0;
    for (const uint32_t *own = label_sizes; own < label_sizes + label_count; own++) {
        if (options->max_size && *own > options->max_size) {
            return EC_FAIL(error, EC_INVALID, "conflicting-options",
                           "%u fixed nodes have one label, but max_size is %u.", *own,
                           options->max_size);
        }
        if (*own > 0) {
            labels++;
            free_nodes -= *own;
            needed += EC_MAX(*own, options->min_size);
        }
    }
    uint32_t count = options->communities ? options->communities : labels;
    if (count < labels || count - labels > free_nodes) {
        return EC_FAIL(error, EC_INVALID, "conflicting-options",
                       "communities is %u, but with %u labels among the fixed nodes and %u free "
                       "nodes it runs from %u to %u.",
                       count, labels, free_nodes, labels, labels + free_nodes);
    }
    needed += (uint64_t)(count - labels) * options->min_size;
    /* A whole component is allowed to be smaller than min_size. */
    bool may_be_exempt = size->component_count > 1 || count <= 1;
    if (!may_be_exempt && needed > size->node_count) {
        return EC_FAIL(
            error, EC_INVALID, "conflicting-options",
            "The fixed nodes have %u labels, and %u nodes are too few to give each community "
            "%u. Lower min_size.",
            labels, size->node_count, options->min_size);
    }
    return true;
}
