#include "multilevel/search.h"

#include "graph/union_find.h"

/* With more of the weight within them, communities are not faint. */
#define PLAIN_COVERAGE 0.8

static double objective(const ec_shared_space *space, const ec_partition *partition) {
    return ec_modularity(partition, space->penalty * space->total_strength);
}

static bool run_cycle(ec_shared_space *space, const ec_network *network, const ec_search_plan *plan,
                      ec_partition *partition, ec_error *error) {
    ec_level level = ec_level_of(network);
    if (!ec_run_cycle(space, &level, partition->label, &plan->cycle, error)) {
        return false;
    }
    partition->count =
        ec_renumber(partition->label, level.node_count, level.node_count, space->scratch);
    return ec_partition_measure_in_parallel(partition, network, space->task, error);
}

/* Moves that are chosen together can undo each other's gains, so a cycle is judged by its outcome.
 */
static bool try_cycle(ec_shared_space *space, const ec_network *network, const ec_search_plan *plan,
                      const ec_partition *start, ec_partition *best, ec_error *error) {
    ec_arena arena = {0};
    ec_partition trial = {EC_ARRAY(&arena, uint32_t, network->node_count)};
    bool ok = ec_arena_ok(&arena, error);
    if (ok) {
        ec_partition_copy(&trial, start, network->node_count);
        ok = run_cycle(space, network, plan, &trial, error);
    }
    if (ok && objective(space, &trial) > objective(space, best)) {
        ec_partition_copy(best, &trial, network->node_count);
    }
    ec_arena_free(&arena);
    return ok;
}

/* A cycle that parted groups which had been taken for one may have missed others. */
static bool improve(ec_shared_space *space, const ec_network *network, const ec_search_plan *plan,
                    ec_partition *best, ec_error *error) {
    bool ok = true;
    bool pays = best->coverage <= PLAIN_COVERAGE || !plan->stops_if_plain;
    for (unsigned done = 1; ok && pays && done < plan->most_cycles; done++) {
        ec_partition before = *best;
        ok = try_cycle(space, network, plan, best, best, error);
        double gain = objective(space, best) - objective(space, &before);
        pays = gain > (best->count > before.count ? 0.1 : 1) * plan->least_gain *
                          fabs(objective(space, best));
    }
    return ok;
}

bool ec_multilevel_search(ec_shared_space *space, const ec_network *network,
                          const ec_partition *starts, size_t start_count,
                          const ec_search_plan *plan, ec_partition *best, ec_error *error) {
    ec_fill_identity(best->label, network->node_count);
    bool ok = run_cycle(space, network, plan, best, error);
    for (size_t i = best->coverage > PLAIN_COVERAGE; ok && i < start_count; i++) {
        ok = try_cycle(space, network, plan, &starts[i], best, error);
    }
    return ok && improve(space, network, plan, best, error);
}

bool ec_multilevel_resume(ec_shared_space *space, const ec_network *network,
                          const ec_search_plan *plan, ec_partition *best, ec_error *error) {
    ec_level level = ec_level_of(network);
    ec_set_all_due(space, level.node_count, true);
    bool ok = ec_move_nodes(space, &level, best->label, plan->cycle.down, error);
    best->count = ec_renumber(best->label, level.node_count, level.node_count, space->scratch);
    return ok && ec_partition_measure_in_parallel(best, network, space->task, error) &&
           improve(space, network, plan, best, error);
}
