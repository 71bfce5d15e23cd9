/* Each start is merged down to the constraints, refined by moves that keep them, and merged again
 * if the moves have cut a community in two. */
#include "refine/constrained.h"

#include "refine/leiden.h"
#include "refine/local_search.h"
#include "refine/merging.h"

#include <string.h>

enum {
    ROUNDS = 3,
    MOST_ROUNDS = 12
};

/* Keeps these runs' random streams apart from the ensemble's. */
#define FIRST_RUN (UINT64_C(1) << 44)

typedef struct {
    ec_refiner *refiner;
    const ec_constrained_start *starts;
    ec_constraints wanted;
    ec_partition trials[EC_MAX_CONSTRAINED_STARTS];
    ec_partition found[EC_MAX_CONSTRAINED_STARTS]; /* with no communities if none was */
} search;

static bool holds(const search *state, const ec_partition *partition, uint32_t *sizes) {
    const ec_network *network = state->refiner->network;
    memset(sizes, 0, partition->count * sizeof *sizes);
    for (uint32_t node = 0; node < network->node_count; node++) {
        sizes[partition->label[node]]++;
    }
    bool ok = !state->wanted.count || partition->count == state->wanted.count;
    for (uint32_t node = 0, component = 0; ok && node < network->node_count; node++) {
        component += node == network->component_start[component + 1];
        uint32_t size = sizes[partition->label[node]];
        ok =
            ec_size_fault(state->wanted.limits, size) == 0 ||
            (size < state->wanted.limits.min_size && size == ec_component_size(network, component));
    }
    return ok;
}

static bool merge_down(const search *state, ec_refiner_slot *work, ec_partition *trial,
                       ec_error *error) {
    const ec_refiner *refiner = state->refiner;
    if (!ec_refiner_finish(refiner, work, trial, error)) {
        return false;
    }
    ec_contract(&work->space, &refiner->base, trial->label, trial->count, &work->core);
    if (!ec_workspace_ok(&work->space, error) ||
        !ec_merge_communities(&work->space, &work->core, state->wanted.count, work->core_label,
                              error)) {
        return false;
    }
    for (uint32_t node = 0; node < refiner->base.node_count; node++) {
        trial->label[node] = work->core_label[trial->label[node]];
    }
    trial->count = ec_renumber(trial->label, refiner->base.node_count, trial->count, work->core_of);
    ec_partition_measure(trial, refiner->network, work->scratch);
    return true;
}

static bool run_start(void *context, size_t item, size_t slot, ec_error *error) {
    search *state = context;
    ec_refiner *refiner = state->refiner;
    const ec_level *base = &refiner->base;
    ec_constraints wanted = state->wanted;
    ec_constrained_start start = state->starts[item];
    ec_partition *trial = &state->trials[item];
    ec_partition *found = &state->found[item];
    ec_refiner_slot *work = ec_refiner_begin_run(refiner, slot, FIRST_RUN + item, error);
    if (!work) {
        return false;
    }
    ec_refiner_load(refiner, start.partition, trial->label);
    work->space.limits = (ec_limits){.max_size = wanted.limits.max_size};
    ec_refiner_set_resolution(refiner, work, start.scale * wanted.resolution);
    ec_leiden(&work->space, base, trial->label, start.scale > 0 ? wanted.iterations : 0);
    ec_refiner_set_resolution(refiner, work, wanted.resolution);
    for (unsigned round = 0; round < (found->count ? ROUNDS : MOST_ROUNDS); round++) {
        work->space.limits = wanted.limits;
        if (round > 0) {
            ec_leiden(&work->space, base, trial->label, wanted.iterations);
        }
        if (round + 1 == ROUNDS && found->count > 0 && !wanted.limits.min_size) {
            ec_iterated_local_search(&work->space, base, trial->label,
                                     (uint64_t)wanted.local_search_passes *
                                         base->start[base->node_count]);
        }
        if (!merge_down(state, work, trial, error)) {
            return false;
        }
        if (trial->count < wanted.count) {
            break;
        }
        if (holds(state, trial, work->core_of) &&
            (!found->count || ec_partition_score(trial, wanted.resolution) >
                                  ec_partition_score(found, wanted.resolution))) {
            ec_partition_copy(found, trial, base->node_count);
        }
    }
    ec_task_report(refiner->task, (double)(item + 1) / EC_MAX_CONSTRAINED_STARTS);
    return true;
}

bool ec_constrained_search(ec_refiner *refiner, const ec_constrained_start *starts,
                           size_t start_count, ec_constraints wanted, ec_partition *best,
                           ec_error *error) {
    uint32_t node_count = refiner->network->node_count;
    ec_arena arena = {0};
    search state = {refiner, starts, wanted};
    state.wanted.limits.keeps_count = wanted.count > 0;
    for (size_t i = 0; i < start_count; i++) {
        state.trials[i].label = EC_ARRAY(&arena, uint32_t, node_count);
        state.found[i].label = EC_ARRAY(&arena, uint32_t, node_count);
    }
    bool ok =
        ec_arena_ok(&arena, error) &&
        ec_parallel_limited(refiner->task, start_count, refiner->at_once, run_start, &state, error);
    const ec_partition *winner = NULL;
    for (const ec_partition *found = state.found; ok && found < state.found + start_count;
         found++) {
        if (found->count && (!winner || ec_partition_score(found, wanted.resolution) >
                                            ec_partition_score(winner, wanted.resolution))) {
            winner = found;
        }
    }
    if (winner) {
        ec_partition_copy(best, winner, node_count);
    }
    ec_arena_free(&arena);
    return ok &&
           (winner ||
            EC_FAIL(error, EC_INVALID, "constraints-not-met",
                    "No partition into connected communities was found that meets communities, "
                    "min_size and max_size together. There may be none; loosen one of them."));
}
