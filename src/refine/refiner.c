#include "refine/refiner.h"

#include "graph/union_find.h"

#include <string.h>

bool ec_refiner_init(ec_refiner *refiner, const ec_network *network, uint32_t seed, ec_task *task,
                     ec_error *error) {
    *refiner = (ec_refiner){.network = network, .task = task, .seed = seed};
    refiner->slots =
        EC_ARRAY(&refiner->arena, ec_refiner_slot, ec_thread_pool_size(task->thread_pool));
    refiner->base = ec_level_of(network);
    refiner->at_once =
        ec_most_at_once(ec_refiner_slot_bytes(network->node_count, network->edge_count));
    return ec_arena_ok(&refiner->arena, error);
}

void ec_refiner_free(ec_refiner *refiner) {
    for (size_t i = 0; refiner->slots && i < ec_thread_pool_size(refiner->task->thread_pool); i++) {
        ec_arena_free(&refiner->slots[i].arena);
    }
    refiner->slots = NULL;
    ec_arena_free(&refiner->arena);
}

ec_refiner_slot *ec_refiner_begin_run(ec_refiner *refiner, size_t slot, uint64_t run,
                                      ec_error *error) {
    const ec_network *network = refiner->network;
    ec_refiner_slot *work = &refiner->slots[slot];
    if (!work->scratch) {
        ec_workspace_init(&work->space, network->node_count, 2 * (size_t)network->edge_count,
                          refiner->task, &work->arena);
        work->core =
            ec_level_allocate(network->node_count, 2 * (size_t)network->edge_count, &work->arena);
        work->core_of = EC_ARRAY(&work->arena, uint32_t, network->node_count);
        work->core_label = EC_ARRAY(&work->arena, uint32_t, network->node_count);
        work->scratch = EC_ARRAY(&work->arena, double, network->node_count);
    }
    work->space.random = ec_random_stream(refiner->seed, run);
    work->space.limits = refiner->limits;
    work->space.work = 0;
    work->space.next_checkpoint = 0;
    return ec_arena_ok(&work->arena, error) ? work : NULL;
}

void ec_refiner_set_resolution(const ec_refiner *refiner, ec_refiner_slot *slot,
                               double resolution) {
    /* Capped where every node is alone anyway, so that no product overflows. */
    slot->space.penalty = fmin(resolution, 1e100) / refiner->network->total_strength;
}

void ec_refiner_load(const ec_refiner *refiner, const ec_partition *start, uint32_t *label) {
    if (start) {
        memcpy(label, start->label, refiner->base.node_count * sizeof *label);
    } else {
        ec_fill_identity(label, refiner->base.node_count);
    }
}

bool ec_refiner_finish(const ec_refiner *refiner, ec_refiner_slot *slot, ec_partition *partition,
                       ec_error *error) {
    const uint32_t *label = partition->label;
    partition->count = ec_common_pieces(&slot->space, &refiner->base, &label, 1, slot->core_of);
    if (!ec_workspace_ok(&slot->space, error)) {
        return false;
    }
    memcpy(partition->label, slot->core_of, refiner->base.node_count * sizeof *label);
    ec_partition_measure(partition, refiner->network, slot->scratch);
    return true;
}
