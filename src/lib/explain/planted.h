/* The planted-partition model, fitted to a partition (Newman 2016): edges fall within communities
 * at `inside` times the rate that the null model expects, and between them at `outside` times that
 * rate. It gives the resolution that suits the partition, and each node's confidence.
 *
 * In a signed graph, a negative edge between communities counts like a positive edge within one,
 * and no resolution is fitted. */
#ifndef EC_EXPLAIN_PLANTED_H
#define EC_EXPLAIN_PLANTED_H

#include "objective/objective.h"

typedef struct {
    double inside;  /* omega_in */
    double outside; /* omega_out */
    /* The resolution at which maximizing the objective maximizes this model's likelihood: (inside -
     * outside) / ln(inside / outside), times the objective's resolution_unit. */
    double resolution;
} ec_planted_model;

/* Fits the model to a partition that the objective has measured. */
ec_planted_model ec_planted_fit(const ec_objective *objective, const ec_partition *partition);

/* Sets confidence[leaf_of[node]] to the probability, under the fitted model, that the node belongs
 * to its own community and not to a neighbour's. The objective must have measured the partition.
 * Returns false if memory runs out, or the task is cancelled or times out. */
bool ec_confidence(const ec_objective *objective, const ec_partition *partition,
                   const uint32_t *leaf_of, ec_task *task, float *confidence, ec_error *error);

#endif
