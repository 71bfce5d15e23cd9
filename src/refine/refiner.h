/* What the parallel runs of a refinement share: the network as a level, and room for each thread.
 */
#ifndef EC_REFINE_REFINER_H
#define EC_REFINE_REFINER_H

#include "graph/partition.h"
#include "refine/level.h"

typedef struct {
    ec_workspace space;
    ec_level core; /* the graph of the groups that several partitions agree on */
    uint32_t *core_of;
    uint32_t *core_label;
    double *scratch;
    ec_arena arena;
} ec_refiner_slot;

typedef struct {
    const ec_network *network;
    ec_task *task;
    uint32_t seed;
    ec_limits limits; /* that each run starts with */
    ec_level base;
    size_t at_once; /* runs at once */
    ec_refiner_slot *slots;
    ec_arena arena;
} ec_refiner;

static inline double ec_refiner_slot_bytes(double nodes, double edges) {
    return 40 * edges + 90 * nodes;
}

/* The network has an edge. The caller frees *refiner, whatever the outcome. */
bool ec_refiner_init(ec_refiner *refiner, const ec_network *network, uint32_t seed, ec_task *task,
                     ec_error *error);
void ec_refiner_free(ec_refiner *refiner);

/* Readies a slot for the run with this number, whose outcome then depends on the number alone. */
ec_refiner_slot *ec_refiner_begin_run(ec_refiner *refiner, size_t slot, uint64_t run,
                                      ec_error *error);
void ec_refiner_set_resolution(const ec_refiner *refiner, ec_refiner_slot *slot, double resolution);

/* Gives `label` a copy of the start, or every node a community of its own if there is none. */
void ec_refiner_load(const ec_refiner *refiner, const ec_partition *start, uint32_t *label);

/* Splits any community that is not connected, which only raises modularity, then measures. */
bool ec_refiner_finish(const ec_refiner *refiner, ec_refiner_slot *slot, ec_partition *partition,
                       ec_error *error);

#endif
