/* The degree-corrected planted-partition model of a partition (Newman 2016): edges fall within
 * communities at `inside` times the rate of chance, and between them at `outside` times. */
#ifndef EC_REFINE_PLANTED_H
#define EC_REFINE_PLANTED_H

#include "refine/refiner.h"

typedef struct {
    double inside;
    double outside;
    double resolution; /* at which modularity is this model's likelihood */
} ec_planted_model;

ec_planted_model ec_planted_fit(const ec_partition *partition, const ec_network *network);

/* In nats, up to a constant. */
bool ec_description_length(const ec_partition *partition, const ec_network *network, double *length,
                           ec_error *error);

enum {
    EC_FIT_STARTS = 2
}; /* the length of `spectral` */

/* Finds the resolution whose partition describes the network most briefly. *fitted, whose labels
 * the caller provides, is that partition. */
bool ec_fit_resolution(ec_refiner *refiner, const ec_partition *spectral, double *resolution,
                       ec_partition *fitted, ec_error *error);

/* For each node, the model's probability that it belongs where it is, not with a neighbour. */
bool ec_confidence(const ec_partition *partition, const ec_network *network, float *confidence,
                   ec_error *error);

#endif
