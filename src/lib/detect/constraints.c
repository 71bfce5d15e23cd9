/* The stage that makes the partition meet the options communities, min_size, max_size and fixed. It
 * chooses the starts and the budget; the search itself is in search/constraints/. It works on the
 * network of fixed.h, in which the fixed nodes of each label are one node. */
#include "detect/stages.h"

#include "detect/fixed.h"
#include "explain/heights.h"
#include "explain/hierarchy.h"
#include "graph/union_find.h"
#include "linkage/kmeans.h"
#include "search/constraints/constrained_search.h"
#include "search/constraints/exhaustive.h"
#include "search/constraints/impossibility.h"
#include "search/constraints/sequential.h"
#include "search/leiden/aggregation.h"
#include "search/leiden/connected_parts.h"

enum {
    TREE_CUTS = 3, /* the number of cuts of the dendrogram that serve as starts */
    FINER_CUT = 3  /* each has this many times the communities of the one before */
};

/* The sequential partition is worth a run if its value is within this share of the best so far. */
#define PROMISING_SHORTFALL 0.05
/* A warning is given if max_size leaves at least this share of the nodes with edges alone. */
#define NOTABLE_SHARE_ALONE 0.05

/* The partitions here are of the grouped network. */
typedef struct {
    ec_run *run;
    ec_grouped_network grouped_network;
    ec_constraints wanted;
    ec_search search;
    ec_parallel_searches parallel;
    uint32_t *label;               /* scratch: a label for each of the job's original nodes */
    ec_partition *start_partition; /* the job's start, or NULL */
    ec_partition *unconstrained;   /* what the earlier stages found */
    ec_partition best; /* the best that meets them; its count is 0 while there is none */
} constraint_stage;

/* Appends a start to the plan. A NULL partition means singletons. If `scale` is not 0, the start is
 * first improved at that multiple of the resolution, with any number of communities. */
static void add_start(ec_constrained_plan *plan, const ec_partition *partition, double scale) {
    plan->starts[plan->start_count++] = (ec_constrained_start){partition, scale};
}

/* Builds the dendrogram of the refined partition, and cuts it at the requested number of
 * communities and at finer levels. The finer cuts leave the search a choice of what to merge. If a
 * cut cannot be allocated, it is NULL and the grouped network's arena is marked as failed. */
static bool cut_tree(constraint_stage *state, ec_partition *cuts[TREE_CUTS], ec_error *error) {
    const ec_run *run = state->run;
    uint32_t nodes = run->network.node_count;
    ec_arena arena = {0};
    ec_join *joins = EC_ARRAY(&arena, ec_join, nodes);
    bool ok = ec_arena_ok(&arena, error) &&
              ec_build_hierarchy(&run->objective, &run->refined, run->options->seed, run->task,
                                 joins, error);
    if (ok) {
        joins = ec_order_by_height(&run->objective, nodes - run->refined.count, joins, &arena);
        ok = ec_arena_ok(&arena, error);
    }
    uint32_t count = state->wanted.count;
    for (size_t i = 0; ok && i < TREE_CUTS; i++, count = EC_MIN(FINER_CUT * count, nodes)) {
        uint32_t parts = EC_MIN(count + run->network.component_count - 1, nodes);
        ec_fill_identity(state->label, nodes);
        for (uint32_t join = 0; join < nodes - parts; join++) {
            ec_unite(state->label, joins[join].kept, joins[join].absorbed);
        }
        ec_number_sets(state->label, nodes);
        cuts[i] = ec_project_labels(&state->grouped_network, state->label);
    }
    ec_arena_free(&arena);
    return ok;
}

/* Adds a k-means grouping of the embedded nodes, made for the requested count, as a start. */
static bool add_directions(constraint_stage *state, ec_constrained_plan *plan, ec_error *error) {
    const ec_run *run = state->run;
    ec_partition groups = {.label = state->label};
    if (!ec_group_into(&run->spectral.embedding, ec_swept_dimension(&run->spectral.sweep),
                       state->wanted.count, run->options->seed, run->task, &groups, error)) {
        return false;
    }
    add_start(plan, ec_project_labels(&state->grouped_network, groups.label), 0);
    return true;
}

/* Appends all further starts, the most promising first, because a large graph's budget covers only
 * a few. They are cuts of the dendrogram, k-means, one community of all nodes, and singletons at
 * several resolutions. */
static bool list_starts(constraint_stage *state, ec_constrained_plan *plan, ec_error *error) {
    static const double scales[] = {2, 0.5, 4, 16, 0.7, 1.4};
    const ec_run *run = state->run;
    bool has_count = state->wanted.count > 0 && run->network.edge_count > 0;
    ec_partition *cuts[TREE_CUTS] = {0};
    if (has_count && !cut_tree(state, cuts, error)) {
        return false;
    }
    if (has_count) {
        add_start(plan, cuts[0], 0);
    }
    add_start(plan, NULL, 1);
    memset(state->label, 0, run->network.node_count * sizeof *state->label);
    add_start(plan, ec_project_labels(&state->grouped_network, state->label), 0);
    if (has_count && !add_directions(state, plan, error)) {
        return false;
    }
    for (size_t i = 1; has_count && i < TREE_CUTS; i++) {
        add_start(plan, cuts[i], 0);
    }
    for (size_t i = 0; i < EC_COUNT(scales); i++) {
        add_start(plan, NULL, scales[i]);
    }
    return ec_arena_ok(&state->grouped_network.arena, error);
}

/* Returns a plan whose only start is the partition that the earlier stages found. */
static ec_constrained_plan first_plan(const constraint_stage *state) {
    const ec_run *run = state->run;
    ec_constrained_plan plan = {.unconstrained_count = state->unconstrained->count,
                                .iteration = run->plan.budget.ensemble.iteration};
    add_start(&plan, state->unconstrained, state->wanted.limits.has_fixed_groups ? 1 : 0);
    return plan;
}

/* Searches from the job's start, making only moves with a clear gain, so that as many nodes as
 * possible keep their community numbers. */
static bool search_near_start(constraint_stage *state, ec_error *error) {
    ec_constrained_plan plan = first_plan(state);
    add_start(&plan, state->start_partition, 0);
    state->wanted.limits.min_gain = EC_MIN_GAIN_FROM_START;
    bool ok = ec_constrained_search(&state->parallel, &state->wanted, &plan, &state->best, error);
    state->wanted.limits.min_gain = 0;
    return ok;
}

/* Searches from as many starts as the budget allows. If none of those meets the constraints, it
 * tries all starts rather than fail. */
static bool search_widely(constraint_stage *state, ec_error *error) {
    const ec_plan *job = &state->run->plan;
    ec_constrained_plan plan = first_plan(state);
    if (!list_starts(state, &plan, error)) {
        return false;
    }
    size_t all = plan.start_count;
    /* If far more communities are wanted than were found, the dendrogram's cut replaces the first
     * start. It has already made the splits, and far more cheaply than repairs would. */
    if (state->wanted.count > 2 * plan.unconstrained_count && state->run->network.edge_count > 0) {
        plan.starts[0] = plan.starts[1];
    }
    plan.start_count = EC_MIN(all, job->constrained_runs);
    plan.repeats = (unsigned)((job->constrained_runs - plan.start_count) / all);
    plan.perturbation_passes =
        plan.start_count == all ? job->budget.ensemble.perturbation_passes : 0;
    plan.spare_repeats = plan.start_count == all ? plan.repeats + 1 : 0;
    if (plan.start_count < all) {
        if (!ec_constrained_search(&state->parallel, &state->wanted, &plan, &state->best, error)) {
            return false;
        }
        if (state->best.count > 0) {
            return true;
        }
        plan.start_count = all;
    }
    return ec_constrained_search(&state->parallel, &state->wanted, &plan, &state->best, error);
}

/* Under size limits, searches from the partition of sequential.h too, if that is promising. */
static bool search_from_sequence(constraint_stage *state, ec_error *error) {
    const ec_constraints *wanted = &state->wanted;
    bool has_sizes = wanted->limits.min_size > 1 || wanted->limits.max_size;
    if (!has_sizes || state->search.has_signs || state->run->network.edge_count == 0) {
        return true;
    }
    ec_partition runs = {.label = state->label};
    if (!ec_partition_sequentially(&state->search, wanted, &runs, error)) {
        return false;
    }
    if (state->best.count > 0) {
        double best = ec_value(wanted->objective, &state->best);
        if (ec_value(wanted->objective, &runs) < best - PROMISING_SHORTFALL * fabs(best)) {
            return true;
        }
    }
    ec_constrained_plan plan = first_plan(state);
    plan.starts[0] = (ec_constrained_start){.partition = &runs};
    return ec_keep_if_feasible_and_better(&state->search, wanted, &runs, &state->best, error) &&
           ec_constrained_search(&state->parallel, wanted, &plan, &state->best, error);
}

/* Narrow size limits allow only a few counts, which repairs that are free to choose can miss. So if
 * nothing was found, this searches again with the middle one required. It needs a connected graph,
 * since a required count lets components share a community. */
static bool search_with_implied_count(constraint_stage *state, ec_error *error) {
    ec_constraints *wanted = &state->wanted;
    ec_limits *limits = &wanted->limits;
    if (state->best.count > 0 || wanted->count || limits->min_size < 2 || !limits->max_size ||
        wanted->objective->network->component_count > 1) {
        return true;
    }
    uint32_t nodes = state->run->network.node_count;
    wanted->count =
        (uint32_t)((ec_divide_up(nodes, limits->max_size) + nodes / limits->min_size + 1) / 2);
    limits->keeps_count = true;
    bool is_impossible = false;
    bool ok = ec_prove_impossible(wanted, &is_impossible, error) &&
              (is_impossible || search_widely(state, error));
    wanted->count = 0;
    limits->keeps_count = false;
    return ok;
}

/* Looks for the best partition that meets state->wanted, trying the cheapest ways first. Finding
 * none is not an error: state->best then stays empty. */
static bool search_within(constraint_stage *state, ec_error *error) {
    const ec_constraints *wanted = &state->wanted;
    if (state->start_partition &&
        !ec_keep_if_feasible_and_better(&state->search, wanted, state->start_partition,
                                        &state->best, error)) {
        return false;
    }
    bool is_start_feasible = state->best.count > 0;
    if (!ec_keep_if_feasible_and_better(&state->search, wanted, state->unconstrained, &state->best,
                                        error)) {
        return false;
    }
    if (wanted->objective->network->node_count <= EC_MAX_EXHAUSTIVE_NODES) {
        return ec_try_all_partitions(&state->search, wanted, &state->best, error);
    }
    /* If the unconstrained optimum already meets the constraints, there is nothing to search for.
     * With max_size or fixed nodes, the earlier stages did not find that optimum. */
    if (state->best.count > 0 && !is_start_feasible && !wanted->limits.max_size &&
        !wanted->limits.has_fixed_groups) {
        return true;
    }
    if (state->run->resumes) {
        if (!search_near_start(state, error)) {
            return false;
        }
        if (state->best.count > 0) {
            return true;
        }
    }
    return search_widely(state, error) && search_from_sequence(state, error) &&
           search_with_implied_count(state, error);
}

/* Fills state->best, or fails with "constraints-not-met". If a number of communities is given, it
 * first tries to group the components that are smaller than min_size. They are exempted from
 * min_size only if that fails, or if no number is given. */
static bool search_answer(constraint_stage *state, ec_error *error) {
    const ec_network *network = state->wanted.objective->network;
    const ec_options *options = state->run->options;
    uint32_t smallest = ec_component_size(network, network->component_count - 1);
    bool has_small_component = smallest < options->min_size;
    bool may_group =
        options->communities > 0 &&
        (uint64_t)options->communities * options->min_size <= state->run->network.node_count;
    bool is_impossible = false;
    if (!ec_prove_impossible(&state->wanted, &is_impossible, error)) {
        return false;
    }
    if (!is_impossible && (may_group || !has_small_component) && !search_within(state, error)) {
        return false;
    }
    state->wanted.exempts_small_components = true;
    if (!is_impossible && state->best.count == 0 && has_small_component &&
        !search_within(state, error)) {
        return false;
    }
    if (state->best.count > 0) {
        return true;
    }
    if (is_impossible || network->node_count <= EC_MAX_EXHAUSTIVE_NODES) {
        return EC_FAIL(error, EC_INVALID, "constraints-not-met",
                       "There is no partition into connected communities that meets communities, "
                       "min_size, max_size and fixed together. Loosen one of them.");
    }
    return EC_FAIL(error, EC_INVALID, "constraints-not-met",
                   "No partition into connected communities was found that meets communities, "
                   "min_size, max_size and fixed together, though there may be one. Loosen one of "
                   "them, or try another seed or preset=best.");
}

/* Builds the grouped network and the constraints, and carries the refined partition and the start
 * over to that network. */
static bool set_up(constraint_stage *state, ec_error *error) {
    ec_run *run = state->run;
    ec_grouped_network *grouped_network = &state->grouped_network;
    if (!ec_search_init(&state->search, &run->objective, run->network.node_count, run->task, NULL,
                        error) ||
        !ec_split_and_measure(&state->search, &run->objective, &run->refined, error) ||
        !ec_group_fixed_nodes(&run->objective, run->start, run->task, grouped_network, error)) {
        return false;
    }
    state->parallel = ec_parallel_searches_for(run, &grouped_network->objective);
    state->wanted =
        (ec_constraints){.objective = &grouped_network->objective,
                         .count = run->options->communities,
                         .limits = {.min_size = run->options->min_size,
                                    .max_size = run->options->max_size,
                                    .keeps_count = run->options->communities > 0,
                                    .has_fixed_groups = grouped_network->objective.size != NULL},
                         .component_of = ec_node_components(grouped_network->objective.network,
                                                            &grouped_network->arena)};
    state->label = EC_ARRAY(&grouped_network->arena, uint32_t, run->network.node_count);
    state->best.label = EC_ARRAY(&grouped_network->arena, uint32_t, run->network.node_count);
    state->unconstrained = ec_project_labels(grouped_network, run->refined.label);
    if (!ec_arena_ok(&grouped_network->arena, error)) {
        return false;
    }
    if (run->start) {
        if (!ec_load_start(run->start, &run->network, state->label, error)) {
            return false;
        }
        state->start_partition = ec_project_labels(grouped_network, state->label);
    }
    return ec_arena_ok(&grouped_network->arena, error);
}

/* Whether the node has neighbours, and none of their communities has room for it. */
static bool is_shut_out(const constraint_stage *state, const ec_level *level, uint32_t node) {
    for (uint32_t arc = level->start[node]; arc < level->end[node]; arc++) {
        uint32_t size = state->search.community_size[state->best.label[level->neighbor[arc]]];
        if (ec_nodes_of(size) < state->wanted.limits.max_size) {
            return false;
        }
    }
    return ec_degree(level, node) > 0;
}

/* Warns if max_size has left many nodes as communities of their own. */
static void warn_of_lone_nodes(constraint_stage *state) {
    const ec_network *network = &state->run->network;
    const ec_level level = ec_level_of(state->wanted.objective);
    uint32_t max_size = state->wanted.limits.max_size;
    if (max_size < 2 || state->search.has_signs) {
        return;
    }
    ec_sum_communities(&state->search, &level, state->best.label);
    uint32_t alone = 0;
    for (uint32_t node = 0; node < level.node_count; node++) {
        uint32_t size = state->search.community_size[state->best.label[node]];
        alone += ec_nodes_of(size) == 1 && is_shut_out(state, &level, node) ? 1 : 0;
    }
    uint32_t linked = 0;
    for (uint32_t node = 0; node < network->node_count; node++) {
        linked += ec_node_degree(network, node) > 0 ? 1 : 0;
    }
    if (alone == 0 || alone < NOTABLE_SHARE_ALONE * linked) {
        return;
    }
    ec_choices *choices =
        ec_warn(&state->run->report->warnings, "nodes-left-alone",
                "max_size=%u leaves %u of the %u nodes that have edges alone, in communities of "
                "one node. A community must be connected, and the communities of all their "
                "neighbours are full. A higher max_size makes room for them.",
                max_size, alone, linked);
    /* With a count, the nodes may have to stay alone to make up the number. */
    if (!state->wanted.count) {
        ec_offer_number(choices, "max_size", EC_MIN(4 * (uint64_t)max_size, network->node_count));
    }
}

/* Warns if components were left below min_size, or were put in a community that they have no edge
 * to. It splits state->best into connected parts to count them. */
static bool warn_of_components(constraint_stage *state, ec_error *error) {
    const ec_constraints *wanted = &state->wanted;
    const ec_level level = ec_level_of(wanted->objective);
    ec_warnings *warnings = &state->run->report->warnings;
    ec_partition *best = &state->best;
    uint32_t count = best->count;
    uint32_t small = 0;
    ec_sum_communities(&state->search, &level, best->label);
    for (uint32_t community = 0; community < count; community++) {
        small += ec_is_too_small(&wanted->limits, state->search.community_size[community]) ? 1 : 0;
    }
    if (small > 0) {
        ec_warn(warnings, "small-components",
                "Components with fewer nodes than min_size (%u of them) stay as they are.", small);
    }
    if (!ec_split_unconnected(&state->search, &level, best, error)) {
        return false;
    }
    if (best->count > count) {
        ec_choices *choices = ec_warn(
            warnings, "components-grouped",
            "To make %u communities, whole components (%u of them) were put with others that "
            "they have no edge to. Add largest_component=true to leave them out.",
            count, best->count - count);
        ec_offer(choices, "largest_component=true");
    }
    return true;
}

/* Carries state->best back to the original nodes, into run->refined and, if a community is not
 * connected, run->grouped. */
static bool take_answer(constraint_stage *state, ec_error *error) {
    ec_run *run = state->run;
    uint32_t nodes = run->network.node_count;
    ec_partition answer = {.label = EC_ARRAY(&run->arena, uint32_t, nodes)};
    if (!ec_arena_ok(&run->arena, error)) {
        return false;
    }
    ec_lift_labels(state->best.label, state->grouped_network.node_of, nodes, answer.label);
    answer.count = ec_renumber(answer.label, nodes, nodes, state->search.scratch);
    ec_measure(&run->objective, &answer, NULL, state->search.community_weight);
    ec_partition_copy(&run->refined, &answer, nodes);
    if (!ec_split_and_measure(&state->search, &run->objective, &run->refined, error)) {
        return false;
    }
    if (run->refined.count > answer.count) {
        run->grouped = answer;
    }
    warn_of_lone_nodes(state);
    return warn_of_components(state, error);
}

bool ec_apply_constraints(ec_run *run, ec_error *error) {
    constraint_stage state = {.run = run};
    ec_search_free(&run->search);
    bool ok = set_up(&state, error) && search_answer(&state, error) && take_answer(&state, error);
    ec_parallel_searches_free(&state.parallel);
    ec_search_free(&state.search);
    ec_grouped_network_free(&state.grouped_network);
    return ok;
}
