/* A quick eigensolver for the regularized Laplacian of a large component. It works on the network's
 * own rows, in floats, and stops at the precision that a cut needs or after a fixed number of
 * products. */
#ifndef EC_SPECTRAL_ROUGH_H
#define EC_SPECTRAL_ROUGH_H

#include "graph/network.h"

enum {
    EC_ROUGH_COLUMNS = 9
};

/* Fills that many values and unit vectors, lowest first. */
bool ec_solve_roughly(const ec_network *network, uint32_t component, ec_task *task, double *values,
                      float *const *vectors, ec_error *error);

#endif
