/* The degree-corrected planted-partition model of a partition (Newman 2016): edges fall within
 * communities at `inside` times the rate of chance, and between them at `outside` times. */
#ifndef EC_REFINE_PLANTED_H
#define EC_REFINE_PLANTED_H

#include "graph/partition.h"

typedef struct {
    double inside;
    double outside;
    double resolution; /* at which modularity is this model's likelihood */
} ec_planted_model;

ec_planted_model ec_planted_fit(const ec_partition *partition, const ec_network *network);

/* For each node, the model's probability that it belongs where it is, not with a neighbour. */
bool ec_confidence(const ec_partition *partition, const ec_network *network, ec_task *task,
                   float *confidence, ec_error *error);

#endif
