/* The planted-partition model of a measured partition (Newman 2016): edges fall within
 * communities at `inside` times the rate of chance, and between them at `outside` times. With
 * signs, a negative edge counts as within where it lies between, and no resolution is fitted. */
#ifndef EC_EXPLAIN_PLANTED_H
#define EC_EXPLAIN_PLANTED_H

#include "objective/objective.h"

typedef struct {
    double inside;
    double outside;
    double resolution; /* at which the objective is this model's likelihood */
} ec_planted_model;

ec_planted_model ec_planted_fit(const ec_objective *objective, const ec_partition *partition);

/* For each node, the model's probability that it belongs where it is, not with a neighbour. It
 * goes to the node's place in `leaf_of`. */
bool ec_confidence(const ec_objective *objective, const ec_partition *partition,
                   const uint32_t *leaf_of, ec_task *task, float *confidence, ec_error *error);

#endif
