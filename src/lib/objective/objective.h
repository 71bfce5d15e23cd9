/* What a partition of a network is worth: the share of the weight that lies within communities,
 * less the share that chance would put there. Objectives differ only in their null model. A
 * negative weight counts against its community, and the shares are of all weight whatever its sign.
 */
#ifndef EC_OBJECTIVE_OBJECTIVE_H
#define EC_OBJECTIVE_OBJECTIVE_H

#include "graph/partition.h"
#include "objective/null_model.h"

typedef struct {
    const ec_network *network;
    const double *node_weight; /* of each node */
    const uint32_t *size;      /* of each, as search/limits.h counts it; NULL where all are 1 */
    ec_null_model null_model;  /* it expects just the weight that the network has */
    double resolution;         /* as users give it */
    double resolution_unit;    /* the resolution at which `chance` counts once */
} ec_objective;

static inline double ec_relative_resolution(const ec_objective *objective) {
    return fmin(objective->resolution / objective->resolution_unit, DBL_MAX);
}

/* The null model at the objective's resolution. */
ec_null_model ec_penalty(const ec_objective *objective);

/* Fills coverage and expected; equal partitions get equal bits. Without edges both are 0. `scratch`
 * has room for each community's masses, and is left with them. The pool may be NULL. */
void ec_measure(const ec_objective *objective, ec_partition *partition, ec_thread_pool *pool,
                double *scratch);

/* The same, on the task's threads and in room of its own. */
bool ec_measure_in_parallel(const ec_objective *objective, ec_partition *partition, ec_task *task,
                            ec_error *error);

/* The value of a partition that any objective has measured on the same network. */
double ec_value_under(const ec_objective *objective, ec_partition partition, double *scratch);

/* Adds each node's masses to those of its label. */
void ec_sum_node_weights(const ec_objective *objective, const uint32_t *label, double *sums);

/* With each node alone. */
double ec_value_of_singletons(const ec_objective *objective);

/* The next three take a partition that this objective has measured. */
static inline double ec_value(const ec_objective *objective, const ec_partition *partition) {
    return partition->coverage - ec_relative_resolution(objective) * partition->expected;
}

/* The value at the resolution's unit, where 0 is no better than chance and 1 the most. */
static inline double ec_excess(const ec_partition *partition) {
    return partition->coverage - partition->expected;
}

/* Differences below this are rounding, and count as ties. */
#define EC_VALUE_GRAIN 1e-12

/* The value on a grid, which makes ties transitive. */
static inline double ec_score(const ec_objective *objective, const ec_partition *partition) {
    double scale = fmax(ec_relative_resolution(objective), 1);
    return round(ec_value(objective, partition) / scale / EC_VALUE_GRAIN);
}

/* Whether it is more than a mass for each node on positive weights, which a Laplacian serves. */
static inline bool ec_needs_own_operator(const ec_objective *objective) {
    return objective->null_model.node_weight_count > 1 || ec_has_signs(objective->network);
}

/* What a gain in edge weight adds to the value. */
static inline double ec_value_of_gain(const ec_objective *objective, double gain) {
    return 2 * gain / objective->network->total_strength;
}

/* The same objective on a network in which `node_of` gives each node's group. That network's
 * weight_unit is in this one's weights. */
bool ec_aggregate_objective(const ec_objective *objective, const uint32_t *node_of,
                            const ec_network *network, ec_arena *arena, ec_objective *contracted,
                            ec_error *error);

#endif
