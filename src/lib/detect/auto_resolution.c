/* The stages of resolution=auto. The "fitted" partition is the one with the shortest description
 * length at any resolution. On real graphs it is usually far finer than the groups that people
 * recognize. So the default resolution is kept, unless one of these holds, in this order:
 *
 *   1. The fitted partition saves much more than the default partition and every clear level.
 *   2. The default partition's tree has a clear level. That level's resolution is then used.
 *   3. The tree's best level also improves on the default, which supports the fitted partition.
 */
#include "detect/stages.h"
#include "explain/heights.h"
#include "explain/levels.h"
#include "graph/union_find.h"

/* For rule 1, the fitted partition must save this many times as much. */
#define MIN_SAVING_RATIO 1.25
/* For rule 3, the best level must achieve this share of the fitted partition's improvement. */
#define MIN_SUPPORT_SHARE 0.25

/* Returns the clear level with the shortest description, or NULL if none is clear. */
static const ec_tree_level *best_clear_level(const ec_tree_levels *levels) {
    const ec_tree_level *best = NULL;
    for (const ec_tree_level *level = levels->items; level < levels->items + levels->count;
         level++) {
        if (level->is_clear && (!best || level->length < best->length)) {
            best = level;
        }
    }
    return best;
}

/* Makes a level of the tree the winner in run->fit, with `label` as the space for its labels. */
static bool take_level(ec_run *run, const ec_join *joins, const ec_tree_level *level,
                       uint32_t *label, ec_error *error) {
    uint32_t nodes = run->network.node_count;
    ec_fill_identity(label, nodes);
    for (uint32_t i = 0; i < level->join_count; i++) {
        ec_unite(label, joins[i].kept, joins[i].absorbed);
    }
    run->fit = (ec_fit){.partition = {.label = label, .count = ec_number_sets(label, nodes)},
                        .resolution = level->resolution,
                        .length = level->length};
    return ec_measure_in_parallel(&run->objective, &run->fit.partition, run->task, error);
}

/* Finds the fitted partition, with its labels in the run's arena. */
static bool fit_resolution(ec_run *run, ec_fit *fit, ec_error *error) {
    ec_parallel_searches parallel = ec_parallel_searches_for(run, &run->objective);
    fit->partition.label = EC_ARRAY(&run->arena, uint32_t, run->network.node_count);
    bool ok =
        ec_arena_ok(&run->arena, error) && ec_find_directions(run, error) &&
        ec_fit_resolution(&parallel, &run->plan.budget.ensemble.iteration, &run->description,
                          (ec_partition[]){run->spectral.sweep.cuts[0], run->directions.groups},
                          fit, error);
    ec_parallel_searches_free(&parallel);
    return ok;
}

/* Applies the three rules. Sets run->fit to the winner, or leaves it empty to keep the default. */
static bool choose_fit(ec_run *run, const ec_join *joins, ec_error *error) {
    ec_tree_levels levels;
    ec_fit fitted = {0};
    double default_length = 0;
    if (!ec_description_init(&run->description, &run->model, &run->arena, error) ||
        !ec_description_length(&run->description, &run->refined, &default_length, error) ||
        !ec_find_levels(&run->objective, &run->description, joins, &levels, error) ||
        !fit_resolution(run, &fitted, error)) {
        return false;
    }
    const ec_tree_level *level = best_clear_level(&levels);
    double saved =
        levels.undivided_length - (level ? fmin(default_length, level->length) : default_length);
    /* Faint communities can be real even though they save less than it costs to encode their
     * members. So the default also stays when no partition saves more than about a nat. */
    if (levels.undivided_length - fitted.length > MIN_SAVING_RATIO * fmax(saved, 1)) {
        run->fit = fitted;
        return true;
    }
    if (level) {
        bool is_default = run->network.node_count - level->join_count == run->refined.count;
        if (is_default) {
            return true;
        }
        return take_level(run, joins, level, fitted.partition.label, error);
    }
    if (levels.count > 0 && fitted.length < default_length &&
        default_length - levels.items[0].length >
            MIN_SUPPORT_SHARE * (default_length - fitted.length)) {
        run->fit = fitted;
    }
    return true;
}

bool ec_choose_resolution(ec_run *run, ec_error *error) {
    ec_arena scratch = {0};
    uint32_t cut = run->network.node_count - run->refined.count;
    const ec_join *joins = ec_order_by_height(&run->objective, cut, run->coarse.joins, &scratch);
    ec_coarsening_free(&run->coarse);
    bool ok = ec_arena_ok(&scratch, error) && choose_fit(run, joins, error);
    ec_arena_free(&scratch);
    if (run->fit.partition.label) {
        run->objective.resolution = run->fit.resolution;
    }
    /* Restarting the random stream lets a job that keeps the default resolution give the same
     * answer as a job without resolution=auto. */
    run->random = ec_random_stream(run->options->seed, EC_JOB_STREAM);
    run->max_size = run->options->max_size;
    return ok;
}

/* A longer search can raise the objective by fitting noise, so description length decides. */
bool ec_prefer_shorter_description(ec_run *run, ec_error *error) {
    double length = 0;
    if (!run->fit.partition.label) {
        return true;
    }
    if (!ec_description_length(&run->description, &run->refined, &length, error)) {
        return false;
    }
    if (run->fit.length < length) {
        ec_partition_copy(&run->refined, &run->fit.partition, run->network.node_count);
    }
    ec_prefer_spectral_cut(run);
    return true;
}
