/* The shortest description of a real graph is mostly far finer than the groups that people see in
 * it. So the default resolution stands, unless a fitted partition describes the graph much more
 * briefly, or the default's tree has a clear level, or its first level bears the fitted one out. */
#include "detect/auto_resolution.h"

#include "detect/search.h"
#include "explain/heights.h"
#include "explain/levels.h"
#include "graph/union_find.h"

/* How many times as much a fitted partition must save. */
#define CLEAR_LEAD 1.25
/* The share of its lead over the default that the first level must have too. */
#define BORNE_OUT 0.25

/* Of the clear levels, the one with the shortest description; or NULL. */
static const ec_tree_level *clearest(const ec_tree_levels *levels) {
    const ec_tree_level *best = NULL;
    for (const ec_tree_level *level = levels->items; level < levels->items + levels->count;
         level++) {
        if (level->is_clear && (!best || level->length < best->length)) {
            best = level;
        }
    }
    return best;
}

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

static bool weigh_choices(ec_run *run, const ec_join *joins, ec_error *error) {
    ec_tree_levels levels;
    ec_fit fitted = {0};
    double usual = 0;
    if (!ec_description_init(&run->description, &run->model, &run->arena, error) ||
        !ec_description_length(&run->description, &run->refined, &usual, error) ||
        !ec_find_levels(&run->objective, &run->description, joins, &levels, error) ||
        !fit_resolution(run, &fitted, error)) {
        return false;
    }
    const ec_tree_level *level = clearest(&levels);
    double saved = levels.undivided_length - (level ? fmin(usual, level->length) : usual);
    /* Faint groups are real well before they pay for naming each member, so where nothing pays the
     * default stands too. */
    if (levels.undivided_length - fitted.length > CLEAR_LEAD * fmax(saved, 1)) {
        run->fit = fitted;
        return true;
    }
    if (level) {
        bool is_default = run->network.node_count - level->join_count == run->refined.count;
        return is_default || take_level(run, joins, level, fitted.partition.label, error);
    }
    if (levels.count > 0 && fitted.length < usual &&
        usual - levels.items[0].length > BORNE_OUT * (usual - fitted.length)) {
        run->fit = fitted;
    }
    return true;
}

bool ec_choose_resolution(ec_run *run, ec_error *error) {
    ec_arena scratch = {0};
    uint32_t cut = run->network.node_count - run->refined.count;
    const ec_join *joins = ec_order_by_height(&run->objective, cut, run->coarse.joins, &scratch);
    ec_coarsening_free(&run->coarse);
    bool ok = ec_arena_ok(&scratch, error) && weigh_choices(run, joins, error);
    ec_arena_free(&scratch);
    if (run->fit.partition.label) {
        run->objective.resolution = run->fit.resolution;
    }
    /* Where the default stands, the answer is then the default job's. */
    run->random = ec_random_stream(run->options->seed, EC_JOB_STREAM);
    run->max_size = run->options->max_size;
    return ok;
}

/* Maximizing harder can fit noise, so the description length has the last word. */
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
