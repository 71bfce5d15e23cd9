/* The quality function that a job maximizes: the share of the edge weight that lies within
 * communities, minus the share that a null model expects there.
 *
 *     value    = coverage - gamma * expected
 *     coverage = sum over communities c of W_c / m
 *     expected = sum over communities c of E(c, c) / 2m
 *
 * W_c is the weight within c, m is the total weight, gamma is ec_relative_resolution, and E is
 * defined in null_model.h. Objectives differ only in E. In a signed graph a negative edge lowers
 * W_c, and m is the sum of the weights' magnitudes. */
#ifndef EC_OBJECTIVE_OBJECTIVE_H
#define EC_OBJECTIVE_OBJECTIVE_H

#include "graph/partition.h"
#include "objective/null_model.h"

typedef struct {
    const ec_network *network;
    const double *node_weight; /* index it with EC_NODE_WEIGHTS */
    const uint32_t *size;      /* of each node, as search/limits.h counts it; NULL if all are 1 */
    ec_null_model null_model;  /* at gamma = 1, where it expects the network's own total weight */
    double resolution;         /* as users give it */
    double resolution_unit;    /* the resolution that means gamma = 1; for modularity, it is 1 */
} ec_objective;

/* Returns gamma, the factor by which the resolution multiplies the null model. */
static inline double ec_relative_resolution(const ec_objective *objective) {
    return fmin(objective->resolution / objective->resolution_unit, DBL_MAX);
}

/* Returns the null model scaled to the objective's resolution. A search computes gains with it. */
ec_null_model ec_penalty(const ec_objective *objective);

/* Measures a partition: fills its `coverage` and `expected`, which are both 0 in a network without
 * edges. Equal partitions get bit-identical results. `scratch` must have space for each community's
 * weights, and holds them on return. `pool` may be NULL. */
void ec_measure(const ec_objective *objective, ec_partition *partition, ec_thread_pool *pool,
                double *scratch);

/* Calls ec_measure on the task's threads, with scratch space that it allocates. Returns false if
 * memory runs out, or the task is cancelled or times out. */
bool ec_measure_in_parallel(const ec_objective *objective, ec_partition *partition, ec_task *task,
                            ec_error *error);

/* Returns this objective's value for a partition that another objective may have measured on the
 * same network. It reuses the coverage, so it visits no edges. `scratch` must have space for each
 * community's weights. */
double ec_value_under(const ec_objective *objective, ec_partition partition, double *scratch);

/* Adds each node's weights to its community's entry in `sums`, which is not cleared first. */
void ec_sum_node_weights(const ec_objective *objective, const uint32_t *label, double *sums);

/* Returns the value of the partition in which each node is alone. */
double ec_value_of_singletons(const ec_objective *objective);

/* Returns the value of a partition that this objective has measured. */
static inline double ec_value(const ec_objective *objective, const ec_partition *partition) {
    return partition->coverage - ec_relative_resolution(objective) * partition->expected;
}

/* Returns a measured partition's value at gamma = 1. It is at most 1, and 0 means that the
 * communities hold no more weight than the null model expects. */
static inline double ec_excess(const ec_partition *partition) {
    return partition->coverage - partition->expected;
}

/* Values that differ by less than this differ only by rounding, and count as equal. */
#define EC_VALUE_TOLERANCE 1e-12

/* Returns the value of a partition that this objective has measured, rounded to a grid, for ranking
 * partitions. Unlike a comparison within a tolerance, equality on a grid is transitive. */
static inline double ec_rounded_value(const ec_objective *objective,
                                      const ec_partition *partition) {
    double scale = fmax(ec_relative_resolution(objective), 1);
    return round(ec_value(objective, partition) / scale / EC_VALUE_TOLERANCE);
}

/* Whether the objective has direction, sides or signs. A plain Laplacian cannot express those, so
 * the eigenvectors must come from an operator that includes the null model. */
static inline bool ec_needs_own_operator(const ec_objective *objective) {
    return objective->null_model.node_weight_count > 1 || ec_has_signs(objective->network);
}

/* Converts a gain in edge weight to the change in the objective's value: gain / m. */
static inline double ec_value_of_gain(const ec_objective *objective, double gain) {
    return 2 * gain / objective->network->total_strength;
}

/* Fills *aggregated with the same objective on an aggregate network, whose node `node_of[v]`
 * contains the original node v. That network's weight_unit must be relative to the original
 * network's weights. The summed node weights are allocated in `arena`. Returns false if memory runs
 * out. */
bool ec_aggregate_objective(const ec_objective *objective, const uint32_t *node_of,
                            const ec_network *network, ec_arena *arena, ec_objective *aggregated,
                            ec_error *error);

#endif
