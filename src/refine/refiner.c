#include "refine/refiner.h"

#include "graph/union_find.h"

#include <string.h>

bool ec_refiner_init(ec_refiner *refiner, const ec_network *network, uint32_t seed, ec_task *task,
                     ec_error *error) {
    *refiner = (ec_refiner){.network = network, .task = task, .seed = seed};
    refiner->slots = EC_ARRAY(&refiner->arena, ec_refiner_slot, ec_crew_threads(task->crew));
    refiner->base = ec_level_allocate(network, &refiner->arena);
    if (!ec_arena_ok(&refiner->arena, error)) {
        return false;
    }
    ec_level_fill(&refiner->base, network);
    return true;
}

void ec_refiner_free(ec_refiner *refiner) {
    for (size_t i = 0; refiner->slots && i < ec_crew_threads(refiner->task->crew); i++) {
        ec_arena_free(&refiner->slots[i].arena);
    }
    refiner->slots = NULL;
    ec_arena_free(&refiner->arena);
}

ec_refiner_slot *ec_refiner_begin_run(ec_refiner *refiner, size_t slot, uint64_t run,
                                      ec_error *error) {
    const ec_network *network = refiner->network;
    ec_refiner_slot *room = &refiner->slots[slot];
    if (!room->scratch) {
        ec_workspace_init(&room->space, network, refiner->task, &room->arena);
        room->core = ec_level_allocate(network, &room->arena);
        room->core_of = EC_ARRAY(&room->arena, uint32_t, network->node_count);
        room->core_label = EC_ARRAY(&room->arena, uint32_t, network->node_count);
        room->scratch = EC_ARRAY(&room->arena, double, network->node_count);
    }
    room->space.random = ec_random_stream(refiner->seed, run);
    room->space.work = 0;
    room->space.next_checkpoint = 0;
    return ec_arena_ok(&room->arena, error) ? room : NULL;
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
    if (slot->space.stopped) {
        *error = slot->space.error;
        return false;
    }
    memcpy(partition->label, slot->core_of, refiner->base.node_count * sizeof *label);
    ec_partition_measure(partition, refiner->network, slot->scratch);
    return true;
}
