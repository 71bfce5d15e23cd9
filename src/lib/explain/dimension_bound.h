/* A bound on the number of dimensions D that the sweep needs. The best D cannot be predicted. But
 * an eigenvector whose eigenvalue exceeds the Rayleigh quotient of a typical community varies
 * within communities, so it does not help to separate them. */
#ifndef EC_EXPLAIN_DIMENSION_BOUND_H
#define EC_EXPLAIN_DIMENSION_BOUND_H

#include "spectral/laplacian.h"

/* Sets *bound to the median Rayleigh quotient x'Lx / x'x, where x indicates one community of the
 * largest component. For the combinatorial Laplacian, the quotient is the weight that leaves the
 * community divided by its number of nodes. The component must have an edge. Returns false if
 * memory runs out. */
bool ec_eigenvalue_bound(const ec_objective *model, ec_laplacian_kind kind,
                         const ec_partition *partition, double *bound, ec_error *error);

#endif
