#include "detect/outcome.h"

#include "refine/heights.h"
#include "refine/hierarchy.h"
#include "refine/planted.h"

#include <string.h>

/* The parts of a result are made side by side, each in an arena of its own. */
typedef struct {
    ec_run *run;
    ec_result *result;
    uint32_t *leaf_of;
    ec_join *refined_joins;
    ec_join *spectral_joins;
    ec_partition spectral_cut;
    ec_arena arenas[3];
} assembly;

static bool build_tree(const assembly *parts, const ec_join *joins, const ec_partition *partition,
                       ec_arena *arena, ec_dendrogram *tree, ec_error *error) {
    ec_clustering clustering = {&parts->run->network, joins, partition, parts->leaf_of};
    return ec_dendrogram_build(&clustering, arena, tree, error);
}

static bool find_refined_joins(assembly *parts, ec_error *error) {
    ec_run *run = parts->run;
    const ec_coarsening *coarse = &run->coarse;
    const ec_network *network = coarse->joins ? &coarse->network : &run->network;
    ec_join *joins = EC_ARRAY(&run->arena, ec_join, network->node_count);
    parts->refined_joins = coarse->joins ? coarse->joins : joins;
    if (!ec_arena_ok(&run->arena, error) ||
        !ec_build_hierarchy(network, coarse->joins ? &coarse->partition : &run->refined,
                            run->options->seed, run->task, joins, error)) {
        return false;
    }
    if (coarse->joins) {
        ec_lift_joins(coarse, joins, coarse->joins);
    }
    return true;
}

/* On a contracted graph, the merges that made its nodes come first, at height 0. */
static bool find_spectral_joins(assembly *parts, ec_error *error) {
    ec_run *run = parts->run;
    const ec_sweep *sweep = &run->spectral.sweep;
    const ec_network *network = run->spectral.embedding.network;
    ec_heights_to_distances(sweep->rule, run->options->metric, sweep->best_joins,
                            network->node_count - network->component_count);
    parts->spectral_joins = sweep->best_joins;
    parts->spectral_cut = sweep->cuts[0];
    if (run->plan.accuracy != EC_SPECTRAL_CONTRACTED) {
        return true;
    }
    parts->spectral_joins = EC_ARRAY(&run->arena, ec_join, run->network.node_count);
    parts->spectral_cut.label = EC_ARRAY(&run->arena, uint32_t, run->network.node_count);
    if (!ec_arena_ok(&run->arena, error)) {
        return false;
    }
    memcpy(parts->spectral_joins, run->coarse.joins, run->coarse.join_count * sizeof(ec_join));
    ec_lift_joins(&run->coarse, sweep->best_joins, parts->spectral_joins);
    return ec_lift_partition(&run->coarse, sweep->cuts, &run->network, run->task,
                             &parts->spectral_cut, error);
}

static bool fill_refined_tree(assembly *parts, ec_arena *arena, ec_error *error) {
    const ec_run *run = parts->run;
    return !parts->result->refined ||
           ((!run->coarse.joins ||
             ec_order_by_height(&run->network, run->network.node_count - run->refined.count,
                                parts->refined_joins, error)) &&
            build_tree(parts, parts->refined_joins, &run->refined, arena,
                       &parts->result->refined_tree, error));
}

static bool fill_spectral_tree(assembly *parts, ec_arena *arena, ec_error *error) {
    const ec_run *run = parts->run;
    const uint32_t *point_of =
        run->plan.accuracy == EC_SPECTRAL_CONTRACTED ? run->coarse.node_of : NULL;
    uint32_t kept = EC_MIN(run->spectral.basis.column_count - 1, EC_KEPT_DIMENSIONS);
    return build_tree(parts, parts->spectral_joins, &parts->spectral_cut, arena,
                      &parts->result->spectral_tree, error) &&
           ec_result_keep_coordinates(parts->result, &run->spectral.embedding, point_of,
                                      parts->leaf_of, kept, error);
}

static bool fill_confidence(assembly *parts, ec_arena *arena, ec_error *error) {
    const ec_run *run = parts->run;
    if (!parts->result->refined) {
        return true;
    }
    float *by_node = EC_ARRAY(arena, float, run->network.node_count);
    parts->result->confidence = EC_ARRAY(arena, float, run->network.node_count);
    bool ok = ec_arena_ok(arena, error) &&
              ec_confidence(&run->refined, &run->network, run->task, by_node, error);
    for (uint32_t node = 0; ok && node < run->network.node_count; node++) {
        parts->result->confidence[parts->leaf_of[node]] = by_node[node];
    }
    return ok;
}

static bool fill_part(void *context, size_t item, size_t slot, ec_error *error) {
    (void)slot;
    assembly *parts = context;
    return (item == 0   ? fill_refined_tree
            : item == 1 ? fill_spectral_tree
                        : fill_confidence)(parts, &parts->arenas[item], error);
}

static bool fill_numbers(const assembly *parts, ec_error *error) {
    ec_run *run = parts->run;
    ec_result *result = parts->result;
    ec_result_take_cut(result);
    if (!run->start && !run->grouped.label) {
        return true;
    }
    const ec_partition *returned = run->grouped.label ? &run->grouped : &run->refined;
    uint32_t *numbers = EC_ARRAY(&run->arena, uint32_t, returned->count);
    result->community_count = returned->count;
    result->modularity = ec_modularity(returned, 1);
    result->number = EC_ARRAY(&result->arena, uint32_t, result->leaf_count);
    bool ok = ec_arena_ok(&run->arena, error) && ec_arena_ok(&result->arena, error) &&
              ec_number_communities(run->start, &run->network, returned, numbers, error);
    for (uint32_t node = 0; ok && node < result->leaf_count; node++) {
        result->number[parts->leaf_of[node]] = numbers[returned->label[node]];
    }
    return ok;
}

static void fill_curve(const assembly *parts) {
    const ec_spectral_stage *stage = &parts->run->spectral;
    ec_result *result = parts->result;
    for (uint32_t i = 0; i < result->point_count; i++) {
        ec_curve_point *point = memcpy(&result->points[i], &stage->sweep.points[i], sizeof *point);
        /* A contracted graph's weights are rounded, and every view should quote one number. */
        if (point->dimension == result->dimension) {
            point->modularity = ec_modularity(&parts->spectral_cut, 1);
            point->objective = ec_modularity(&parts->spectral_cut, stage->sweep.resolution);
        }
    }
    for (uint32_t i = 0; i < result->basis_dimension; i++) {
        /* Values closer than the tolerance may come out of order from one stage to the next. */
        double value = stage->basis.columns[i + 1].values[0] * ec_basis_value_unit(&stage->basis);
        result->eigenvalues[i] = fmax(value, i > 0 ? result->eigenvalues[i - 1] : 0);
    }
}

bool ec_fill_result(ec_run *run, ec_result *result, ec_error *error) {
    const ec_sweep *sweep = &run->spectral.sweep;
    uint32_t swept = ec_swept_dimension(sweep);
    *result = (ec_result){
        .leaf_count = run->network.node_count,
        .dimension = sweep->cut_dimensions[0],
        .basis_dimension = swept,
        .point_count = swept > 0 ? sweep->point_count : 0,
        .has_edges = run->network.total_strength > 0,
        .peak_found = swept == ec_component_size(run->spectral.basis.network, 0) - 1 ||
                      ec_sweep_has_peaked(sweep),
        .refined = run->options->refine,
        .graph_heights = run->options->refine,
        .accuracy = run->plan.accuracy,
        .length_unit = run->spectral.embedding.length_unit,
    };
    result->graph_node = EC_ARRAY(&result->arena, uint32_t, result->leaf_count);
    result->points = EC_ARRAY(&result->arena, ec_curve_point, result->point_count);
    result->eigenvalues = EC_ARRAY(&result->arena, double, swept);
    assembly parts = {run, result, EC_ARRAY(&run->arena, uint32_t, result->leaf_count)};
    bool ok = ec_arena_ok(&result->arena, error) && ec_arena_ok(&run->arena, error) &&
              ec_number_leaves(&run->network, result->graph_node, parts.leaf_of, error) &&
              find_spectral_joins(&parts, error) &&
              (!result->refined || find_refined_joins(&parts, error));
    ec_task_begin_phase(run->task, result->refined ? "refine" : "sweep",
                        run->task->fraction + 0.02);
    ec_task_report(run->task, 1);
    ok = ok && ec_parallel(run->task, EC_COUNT(parts.arenas), fill_part, &parts, error);
    for (size_t i = 0; i < EC_COUNT(parts.arenas); i++) {
        ec_arena_adopt(&result->arena, &parts.arenas[i]);
    }
    if (ok) {
        fill_curve(&parts);
        run->report->spectral_objective = ec_modularity(&parts.spectral_cut, run->resolution);
    }
    return ok && fill_numbers(&parts, error);
}
