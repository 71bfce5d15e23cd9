#include "multilevel/search.h"

#include "graph/union_find.h"
#include "multilevel/stars.h"

/* With more of the weight within them, communities are not faint. */
#define PLAIN_COVERAGE 0.8
/* If moves from single nodes gain less, they have made little more than pairs. */
#define GAIN_OF_PAIRS 0.15
/* A random graph's modularity is about the root of that gain. */
#define CLEAR_OF_CHANCE 1.15
/* Below this modularity many nodes are nearly as well off elsewhere, and moves alone stop early. */
#define LOW_MODULARITY 0.5

/* A start that is so far behind after its first moves, as a share, gets no cycle. */
#define HOPELESS_GAP 0.15

typedef struct {
    ec_shared_space *space;
    const ec_network *network;
    ec_large_level level;
    const ec_search_plan *plan;
    ec_partition *best;
    ec_partition trial;
} search;

static double objective(const search *run, const ec_partition *partition) {
    return ec_modularity(partition, run->space->penalty * run->space->total_strength);
}

static bool measure(const search *run, ec_partition *partition, ec_error *error) {
    uint32_t nodes = run->level.node_count;
    partition->count = ec_renumber(partition->label, nodes, nodes, run->space->scratch);
    return ec_partition_measure_in_parallel(partition, run->network, run->space->task, error);
}

static bool move_nodes(const search *run, ec_partition *partition, ec_error *error) {
    return ec_move_nodes(run->space, &run->level, partition->label, run->plan->cycle.down, error);
}

static bool run_cycle(const search *run, ec_partition *partition, ec_error *error) {
    return ec_run_cycle(run->space, &run->level, partition->label, &run->plan->cycle, error) &&
           measure(run, partition, error);
}

/* Moves that are chosen together can undo each other's gains, so a cycle is judged by its outcome.
 */
static bool try_cycle(search *run, ec_error *error) {
    bool ok = run_cycle(run, &run->trial, error);
    if (ok && objective(run, &run->trial) > objective(run, run->best)) {
        ec_partition_copy(run->best, &run->trial, run->level.node_count);
    }
    return ok;
}

static bool try_start(search *run, const ec_partition *start, ec_error *error) {
    ec_partition_copy(&run->trial, start, run->level.node_count);
    double best = objective(run, run->best);
    return move_nodes(run, &run->trial, error) && measure(run, &run->trial, error) &&
           (objective(run, &run->trial) < best - HOPELESS_GAP * fabs(best) ||
            try_cycle(run, error));
}

static bool anneal(search *run, ec_error *error) {
    return ec_anneal(run->space, &run->level, run->trial.label, run->plan->annealing_passes,
                     error) &&
           move_nodes(run, &run->trial, error);
}

/* A cycle that parted groups which had been taken for one may have missed others. */
static bool improve(search *run, ec_error *error) {
    const ec_search_plan *plan = run->plan;
    const ec_partition *best = run->best;
    bool ok = true;
    bool pays = best->coverage <= PLAIN_COVERAGE || !plan->stops_if_plain;
    unsigned annealed = ec_modularity(best, 1) < LOW_MODULARITY ? plan->annealed_cycles : 0;
    for (unsigned done = 1; ok && pays && done < plan->most_cycles; done++) {
        ec_partition before = *best;
        ec_partition_copy(&run->trial, best, run->level.node_count);
        ok = (done > annealed || anneal(run, error)) && try_cycle(run, error);
        double gain = objective(run, &run->trial) - objective(run, &before);
        double least = plan->least_gain * fabs(objective(run, best));
        bool heat_did_harm = done <= annealed && gain < -least;
        annealed = heat_did_harm ? 0 : annealed;
        pays = heat_did_harm || gain > (best->count > before.count ? 0.1 : 1) * least;
    }
    return ok;
}

/* Where there are no groups, stars only do harm. */
static bool start_afresh(search *run, ec_error *error) {
    ec_fill_identity(run->best->label, run->level.node_count);
    if (!move_nodes(run, run->best, error)) {
        return false;
    }
    double gain = run->space->gain;
    if (gain < GAIN_OF_PAIRS) {
        if (!ec_start_from_stars(run->space, &run->level, run->plan->cycle.up, run->trial.label,
                                 error) ||
            !measure(run, &run->trial, error)) {
            return false;
        }
        if (ec_modularity(&run->trial, 1) > CLEAR_OF_CHANCE * sqrt(gain)) {
            ec_partition_copy(run->best, &run->trial, run->level.node_count);
            return true;
        }
    }
    return run_cycle(run, run->best, error);
}

static bool begin(search *run, ec_arena *arena, ec_error *error) {
    run->trial.label = EC_ARRAY(arena, uint32_t, run->level.node_count);
    return ec_arena_ok(arena, error);
}

bool ec_multilevel_search(ec_shared_space *space, const ec_network *network,
                          const ec_partition *starts, size_t start_count,
                          const ec_search_plan *plan, ec_partition *best, ec_error *error) {
    ec_arena arena = {0};
    search run = {space, network, ec_large_level_of(network), plan, best};
    bool ok = begin(&run, &arena, error) && start_afresh(&run, error);
    for (size_t i = best->coverage > PLAIN_COVERAGE; ok && i < start_count; i++) {
        ok = try_start(&run, &starts[i], error);
    }
    ok = ok && improve(&run, error);
    ec_arena_free(&arena);
    return ok;
}

bool ec_multilevel_resume(ec_shared_space *space, const ec_network *network,
                          const ec_search_plan *plan, ec_partition *best, ec_error *error) {
    ec_arena arena = {0};
    search run = {space, network, ec_large_level_of(network), plan, best};
    bool ok = begin(&run, &arena, error) && move_nodes(&run, best, error) &&
              measure(&run, best, error) && improve(&run, error);
    ec_arena_free(&arena);
    return ok;
}
