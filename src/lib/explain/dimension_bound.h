/* How many dimensions the sweep needs. The best D cannot be foretold, but it can be bounded: an
 * eigenvector whose eigenvalue is above that of a typical community varies within communities. */
#ifndef EC_EXPLAIN_DIMENSION_BOUND_H
#define EC_EXPLAIN_DIMENSION_BOUND_H

#include "spectral/laplacian.h"

/* The median Rayleigh quotient of the communities of the largest component, which has an edge. For
 * the combinatorial Laplacian a quotient is the weight that leaves one, over its nodes. */
bool ec_eigenvalue_bound(const ec_objective *model, ec_laplacian_kind kind,
                         const ec_partition *partition, double *bound, ec_error *error);

#endif
