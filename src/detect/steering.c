#include "detect/steering.h"

#include "base/heap.h"
#include "explain/heights.h"
#include "explain/hierarchy.h"
#include "graph/union_find.h"
#include "linkage/kmeans.h"
#include "search/constrained.h"
#include "search/pieces.h"

enum {
    TREE_CUTS = 3,
    THOROUGH_BELOW = 300000 /* edges */
};

bool ec_keeps_components_whole(const ec_run *run) {
    return run->network.edge_count == 0 ||
           (run->options->communities && run->options->communities <= run->network.component_count);
}

/* The strongest first, each to the weakest group with room, since chance expects least within even
 * groups. A node's strength here is the root of what it expects within itself. */
static bool deal_components(const ec_run *run, uint32_t *group_of, ec_arena *arena,
                            ec_error *error) {
    const ec_network *network = &run->network;
    uint32_t count = network->component_count;
    uint32_t groups = run->options->communities;
    uint32_t most = run->options->max_size ? run->options->max_size : UINT32_MAX;
    double *strength = EC_ARRAY(arena, double, count + groups); /* the groups' come last */
    uint32_t *sizes = EC_ARRAY(arena, uint32_t, groups);
    uint64_t *order = EC_ARRAY(arena, uint64_t, 2 * (size_t)count);
    ec_heap weakest = {EC_ARRAY(arena, uint64_t, groups)};
    if (!ec_arena_ok(arena, error)) {
        return false;
    }
    const ec_null_model *chance = &run->objective.chance;
    /* A little for each node, so that those with no edge are spread too. */
    double least = 1e-5 * sqrt(network->total_strength + 1) / network->node_count;
    for (uint32_t node = 0; node < network->node_count; node++) {
        const double *mass = EC_MASSES(chance, run->objective.mass, node);
        strength[run->refined.label[node]] +=
            sqrt(fabs(ec_expected_weight(chance, mass, mass))) + least;
    }
    for (uint32_t component = 0; component < count; component++) {
        order[component] = ec_keyed(~ec_float_key((float)strength[component]), component);
    }
    ec_sort_keyed(order, order + count, count);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t component = (uint32_t)order[i];
        uint32_t size = ec_component_size(network, component);
        size_t full = 0;
        for (; i >= groups && weakest.size > 0 && sizes[(uint32_t)weakest.items[0]] + size > most;
             full++) {
            order[count + full] = ec_heap_pop(&weakest);
        }
        if (size > most || (i >= groups && weakest.size == 0)) {
            return EC_FAIL(error, EC_INVALID, "constraints-not-met",
                           "The components were not found to fit into %u groups of at most %u "
                           "nodes. Raise communities or max_size.",
                           groups, most);
        }
        uint32_t group = group_of[component] = i < groups ? i : (uint32_t)ec_heap_pop(&weakest);
        sizes[group] += size;
        strength[count + group] += strength[component];
        if (sizes[group] < most) {
            ec_heap_push(&weakest, ec_keyed(ec_float_key((float)strength[count + group]), group));
        }
        while (full > 0) {
            ec_heap_push(&weakest, order[count + --full]);
        }
    }
    return true;
}

bool ec_group_components(ec_run *run, ec_error *error) {
    const ec_network *network = &run->network;
    uint32_t groups = run->options->communities;
    run->refined =
        (ec_partition){ec_node_components(network, &run->arena), network->component_count};
    uint32_t *group_of = EC_ARRAY(&run->arena, uint32_t, network->component_count);
    if (!ec_arena_ok(&run->arena, error) ||
        !ec_measure_in_parallel(&run->objective, &run->refined, run->task, error) ||
        (groups && !deal_components(run, group_of, &run->arena, error))) {
        return false;
    }
    if (groups == 0 || groups == network->component_count) {
        return true;
    }
    ec_warn(&run->report->warnings, "components-grouped",
            "The graph has %u components, so whole ones were grouped into the %u communities, and "
            "none was divided. Add largest_component=true to divide the largest.",
            network->component_count, groups);
    run->grouped = (ec_partition){EC_ARRAY(&run->arena, uint32_t, network->node_count), groups};
    for (uint32_t node = 0; run->grouped.label && node < network->node_count; node++) {
        run->grouped.label[node] = group_of[run->refined.label[node]];
    }
    return ec_arena_ok(&run->arena, error) &&
           ec_measure_in_parallel(&run->objective, &run->grouped, run->task, error);
}

void ec_warn_of_small_components(const ec_run *run) {
    uint32_t count = 0;
    for (uint32_t component = 0; component < run->network.component_count; component++) {
        count += ec_component_size(&run->network, component) < run->options->min_size;
    }
    if (count > 0) {
        ec_warn(&run->report->warnings, "small-components",
                "Components with fewer nodes than min_size (%u of them) stay as they are.", count);
    }
}

/* The tree has any count. Finer cuts leave the merges a choice. */
static bool cut_tree(const ec_run *run, ec_partition cuts[TREE_CUTS], ec_arena *arena,
                     ec_error *error) {
    uint32_t nodes = run->network.node_count;
    ec_join *joins = EC_ARRAY(arena, ec_join, nodes);
    for (size_t i = 0; i < TREE_CUTS; i++) {
        cuts[i].label = EC_ARRAY(arena, uint32_t, nodes);
    }
    if (!ec_arena_ok(arena, error) ||
        !ec_build_hierarchy(&run->objective, &run->refined, run->options->seed, run->task, joins,
                            error)) {
        return false;
    }
    joins = ec_order_by_height(&run->objective, nodes - run->refined.count, joins, arena);
    if (!ec_arena_ok(arena, error)) {
        return false;
    }
    for (uint32_t i = 0, count = run->options->communities; i < TREE_CUTS;
         i++, count = EC_MIN(3 * count, nodes)) {
        ec_fill_identity(cuts[i].label, nodes);
        for (uint32_t join = 0; join < nodes - count; join++) {
            ec_unite(cuts[i].label, joins[join].kept, joins[join].absorbed);
        }
        cuts[i].count = ec_number_sets(cuts[i].label, nodes);
    }
    return true;
}

/* The tree's cuts, searches at other resolutions and the eigenvectors, as far as there is work. */
static bool search_from_starts(ec_run *run, ec_team *team, ec_arena *arena, ec_error *error) {
    static const double scales[] = {1, 2, 0.5, 4, 16, 0.7, 1.4};
    const ec_options *options = run->options;
    const ec_ensemble_budget *budget = &run->plan.budget.ensemble;
    uint32_t count = options->communities;
    bool is_thorough =
        !run->start && (run->network.edge_count < THOROUGH_BELOW || options->preset == EC_BEST);
    ec_partition cuts[TREE_CUTS];
    ec_partition directions = {.label = EC_ARRAY(arena, uint32_t, run->network.node_count)};
    ec_constrained_start starts[EC_MAX_CONSTRAINED_STARTS] = {
        {.partition = &run->refined, .scale = options->max_size ? 1 : 0}};
    size_t start_count = 1;
    bool needs_tree = count && (!run->start || count > run->refined.count);
    if (!ec_arena_ok(arena, error) || (needs_tree && !cut_tree(run, cuts, arena, error))) {
        return false;
    }
    size_t cut_count = is_thorough || options->min_size ? TREE_CUTS : 1;
    for (size_t i = 0; needs_tree && i < cut_count; i++) {
        starts[start_count++].partition = &cuts[i];
    }
    for (size_t i = 0; is_thorough && i < EC_COUNT(scales); i++) {
        starts[start_count++].scale = scales[i];
    }
    if (!is_thorough && !run->start && !count) {
        starts[start_count++].scale = 1;
    }
    if (count && is_thorough) {
        starts[start_count++].partition = &directions;
        if (!ec_group_by_direction(&run->spectral.embedding,
                                   ec_swept_dimension(&run->spectral.sweep), count, options->seed,
                                   run->task, &directions, error)) {
            return false;
        }
    }
    ec_constraints wanted = {.count = count,
                             .limits = {.min_size = options->min_size,
                                        .max_size = options->max_size,
                                        .least_gain = run->start ? EC_LEAST_GAIN_FROM_START : 0},
                             .cycle = budget->cycle,
                             .kick_passes = is_thorough ? budget->kick_passes : 0};
    return ec_constrained_search(team, starts, start_count, wanted, &run->refined, error);
}

static bool settle_refined(void *context, size_t item, ec_search *search, ec_error *error) {
    (void)item;
    ec_run *run = context;
    return ec_settle(search, &run->objective, &run->refined, error);
}

bool ec_apply_constraints(ec_run *run, ec_error *error) {
    ec_arena arena = {0};
    ec_team team = ec_team_for(run, &run->objective);
    ec_search_free(&run->search);
    bool ok = ec_team_run(&team, 1, settle_refined, run, error) &&
              search_from_starts(run, &team, &arena, error);
    ec_team_free(&team);
    ec_arena_free(&arena);
    return ok;
}
