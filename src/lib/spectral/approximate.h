/* A quick eigensolver for the regularized Laplacian of a large component. It works on the network's
 * own rows, in floats, and stops at the precision that a cut needs or after a fixed number of
 * products. */
#ifndef EC_SPECTRAL_APPROXIMATE_H
#define EC_SPECTRAL_APPROXIMATE_H

#include "objective/objective.h"

enum {
    EC_APPROXIMATE_COLUMNS = 9
};

/* Fills that many values and unit vectors, lowest first. `model` is as in laplacian.h. */
bool ec_solve_approximately(const ec_network *network, const ec_objective *model,
                            uint32_t component, ec_task *task, double *values,
                            float *const *vectors, ec_error *error);

#endif
