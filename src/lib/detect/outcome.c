/* The stage that turns what the job found into its result and its report. */
#include "detect/stages.h"

#include "explain/heights.h"
#include "explain/planted.h"

enum {
    PART_COUNT = 3
};

/* The state of building a result. Its three costly parts (the confidence, the refined tree and the
 * spectral tree) are built in parallel. Arenas are not thread-safe, so each part has its own, and
 * the result adopts them afterwards. Only the spectral part may use the run's and the result's
 * arenas meanwhile. */
typedef struct {
    ec_run *run;
    ec_result *result;
    uint32_t *leaf_of;         /* each network node's leaf in the result */
    ec_join *spectral_joins;   /* the sweep's best tree, on the original nodes */
    ec_partition spectral_cut; /* that tree's best cut */
    ec_arena arenas[PART_COUNT];
} assembly;

/* Returns the partition that a refined job gives as its answer. */
static const ec_partition *returned_by(const ec_run *run) {
    return run->grouped.label ? &run->grouped : &run->refined;
}

static bool build_tree(const assembly *parts, const ec_join *joins, const ec_partition *partition,
                       ec_arena *arena, ec_dendrogram *tree, ec_error *error) {
    ec_clustering clustering = {.modularity = &parts->run->modularity,
                                .joins = joins,
                                .partition = partition,
                                .leaf_of = parts->leaf_of};
    return ec_dendrogram_build(&clustering, arena, tree, error);
}

/* Sets spectral_joins and spectral_cut. If the sweep ran on the coarsened network, the merges that
 * made its nodes come first, at height 0. */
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
    return ec_lift_partition(&run->coarse, sweep->cuts, &run->objective, run->task,
                             &parts->spectral_cut, error);
}

static bool fill_spectral_tree(assembly *parts, ec_arena *arena, ec_error *error) {
    const ec_run *run = parts->run;
    const uint32_t *point_of =
        run->plan.accuracy == EC_SPECTRAL_CONTRACTED ? run->coarse.node_of : NULL;
    uint32_t kept = EC_MIN(run->spectral.basis.column_count - 1, EC_KEPT_DIMENSIONS);
    return find_spectral_joins(parts, error) &&
           build_tree(parts, parts->spectral_joins, &parts->spectral_cut, arena,
                      &parts->result->spectral_tree, error) &&
           ec_result_keep_coordinates(parts->result, &run->spectral.embedding, point_of,
                                      parts->leaf_of, kept, error);
}

static bool fill_refined_tree(assembly *parts, ec_arena *arena, ec_error *error) {
    const ec_run *run = parts->run;
    uint32_t cut = run->network.node_count - run->refined.count;
    ec_arena scratch = {0};
    const ec_join *joins = ec_order_by_height(&run->objective, cut, run->coarse.joins, &scratch);
    bool ok = ec_arena_ok(&scratch, error) &&
              build_tree(parts, joins, &run->refined, arena, &parts->result->refined_tree, error);
    ec_arena_free(&scratch);
    return ok;
}

static bool fill_confidence(assembly *parts, ec_arena *arena, ec_error *error) {
    const ec_run *run = parts->run;
    parts->result->confidence = EC_ARRAY(arena, float, run->network.node_count);
    return ec_arena_ok(arena, error) &&
           ec_confidence(&run->objective, returned_by(run), parts->leaf_of, run->task,
                         parts->result->confidence, error);
}

/* The body of the parallel loop. The confidence comes first, because it is the only part that can
 * share its work with threads that have finished theirs. */
static bool fill_part(void *context, size_t item, size_t slot, ec_error *error) {
    static bool (*const fillers[PART_COUNT])(assembly *, ec_arena *, ec_error *) = {
        fill_confidence, fill_refined_tree, fill_spectral_tree};
    (void)slot;
    assembly *parts = context;
    return fillers[item](parts, &parts->arenas[item], error);
}

/* Sets the result's community count and modularity. Explicit community numbers are stored only if
 * the tree's cut cannot give them: with a start, or with a community that is not connected. */
static bool fill_numbers(const assembly *parts, ec_error *error) {
    ec_run *run = parts->run;
    ec_result *result = parts->result;
    ec_result_take_cut(result);
    if (!run->start && !run->grouped.label) {
        return true;
    }
    const ec_partition *returned = returned_by(run);
    uint32_t *numbers = EC_ARRAY(&run->arena, uint32_t, returned->count);
    result->community_count = returned->count;
    double *scratch = EC_ARRAY(&run->arena, double,
                               returned->count * run->modularity.null_model.node_weight_count);
    result->number = EC_ARRAY(&result->arena, uint32_t, result->leaf_count);
    bool ok = ec_arena_ok(&run->arena, error) && ec_arena_ok(&result->arena, error) &&
              ec_number_communities(run->start, &run->network, returned, numbers, error);
    if (ok) {
        result->modularity = ec_value_under(&run->modularity, *returned, scratch);
    }
    for (uint32_t node = 0; ok && node < result->leaf_count; node++) {
        result->number[parts->leaf_of[node]] = numbers[returned->label[node]];
    }
    return ok;
}

static bool fill_sides(const assembly *parts, ec_error *error) {
    const uint8_t *side = parts->run->network.side;
    ec_result *result = parts->result;
    result->side = side ? EC_ARRAY(&result->arena, uint8_t, result->leaf_count) : NULL;
    for (uint32_t node = 0; result->side && node < result->leaf_count; node++) {
        result->side[parts->leaf_of[node]] = side[node];
    }
    return ec_arena_ok(&result->arena, error);
}

/* Copies the sweep's curve and the eigenvalues into the result. */
static void fill_curve(const assembly *parts) {
    const ec_spectral_stage *stage = &parts->run->spectral;
    ec_result *result = parts->result;
    for (uint32_t i = 0; i < result->point_count; i++) {
        ec_curve_point *point = memcpy(&result->points[i], &stage->sweep.points[i], sizeof *point);
        /* A coarsened network's weights are rounded. The best point takes the values measured on
         * the original network, so that all views agree. */
        if (point->dimension == result->dimension) {
            point->modularity = result->spectral_tree.modularity[result->spectral_tree.cut];
            point->objective = ec_value(&parts->run->objective, &parts->spectral_cut);
        }
    }
    for (uint32_t i = 0; i < result->basis_dimension; i++) {
        /* Eigenvalues closer than the solver's tolerance may be out of order between stages of the
         * basis, so each is raised to the one before it. */
        double value = stage->basis.columns[i + 1].values[0] * ec_basis_value_unit(&stage->basis);
        result->eigenvalues[i] = fmax(value, i > 0 ? result->eigenvalues[i - 1] : 0);
    }
}

static void fill_report(const assembly *parts) {
    const ec_run *run = parts->run;
    const ec_spectral_stage *stage = &run->spectral;
    const ec_result *result = parts->result;
    ec_report *report = run->report;
    report->resolution = run->objective.resolution;
    report->spectral_objective = ec_value(&run->objective, &parts->spectral_cut);
    report->objective = report->spectral_objective;
    if (result->refined) {
        report->objective = ec_value(&run->objective, returned_by(run));
    }
    report->solver = stage->basis.columns[result->basis_dimension].solver;
    report->origin = EC_BASIS_COMPUTED;
    if (stage->loaded_columns) {
        report->origin = stage->computed_columns ? EC_BASIS_EXTENDED : EC_BASIS_CACHED;
    }
    if (!result->refined && !result->peak_found) {
        ec_choices *choices =
            ec_warn(&report->warnings, "peak-not-found",
                    "Modularity was still rising: the best of %u dimensions is %u. A higher "
                    "max_dimension may give a better partition.",
                    result->basis_dimension, result->dimension);
        if (result->basis_dimension < EC_MAX_DIMENSION) {
            ec_offer_number(choices, "max_dimension",
                            EC_MIN(4 * result->basis_dimension, EC_MAX_DIMENSION));
        }
    }
}

bool ec_fill_result(ec_run *run, ec_error *error) {
    ec_result *result = run->result;
    const ec_sweep *sweep = &run->spectral.sweep;
    uint32_t swept = ec_swept_dimension(sweep);
    *result = (ec_result){
        .leaf_count = run->network.node_count,
        .dimension = sweep->cut_dimensions[0],
        .basis_dimension = swept,
        .point_count = swept > 0 ? sweep->point_count : 0,
        .has_edges = run->network.total_strength > 0,
        .peak_found = swept == ec_component_size(run->spectral.basis.network, 0) - 1 ||
                      run->spectral.has_peaked || ec_sweep_has_peaked(sweep),
        .dimension_bound = run->spectral.has_bound ? EC_MAX(run->spectral.dimension_bound, 1) : 0,
        .refined = run->options->refine,
        .graph_heights = run->options->refine,
        .has_signs = ec_has_signs(&run->network),
        .accuracy = run->plan.accuracy,
        .length_unit = run->spectral.embedding.length_unit,
    };
    result->graph_node = EC_ARRAY(&result->arena, uint32_t, result->leaf_count);
    result->points = EC_ARRAY(&result->arena, ec_curve_point, result->point_count);
    result->eigenvalues = EC_ARRAY(&result->arena, double, swept);
    assembly parts = {.run = run,
                      .result = result,
                      .leaf_of = EC_ARRAY(&run->arena, uint32_t, result->leaf_count)};
    bool ok = ec_arena_ok(&result->arena, error) && ec_arena_ok(&run->arena, error) &&
              ec_number_leaves(&run->network, result->graph_node, parts.leaf_of, error);
    if (ok && result->refined) {
        ok = ec_parallel(run->task, PART_COUNT, fill_part, &parts, error);
    } else if (ok) {
        ok = fill_spectral_tree(&parts, parts.arenas, error);
    }
    for (size_t i = 0; i < PART_COUNT; i++) {
        ec_arena_adopt(&result->arena, &parts.arenas[i]);
    }
    if (ok) {
        fill_curve(&parts);
        fill_report(&parts);
    }
    return ok && fill_numbers(&parts, error) && fill_sides(&parts, error);
}
