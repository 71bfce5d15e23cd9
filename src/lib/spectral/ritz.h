/* The Rayleigh-Ritz step, which finds the best approximate eigenpairs of L within the span of a
 * block of vectors. They are called Ritz values and Ritz vectors. */
#ifndef EC_SPECTRAL_RITZ_H
#define EC_SPECTRAL_RITZ_H

#include "spectral/filter.h"
#include "spectral/solver.h"

/* A block of vectors, with the workspace to filter it and to take Rayleigh-Ritz steps. */
typedef struct {
    ec_filter filter;
    ec_tall_matrix_work products;
    ec_tall_matrix block;
    /* L * block after a step; between steps it may be used as scratch space. */
    ec_tall_matrix image;
    double *values;    /* each column's Ritz value, after a step */
    double *residuals; /* each column's |L x - value x|, after a step */
    double *factor;    /* F, upper triangular, such that block * F is orthonormal */
    double *projected; /* first block' * block, then block' * L * block */
    double *rotation;  /* block * rotation gives the Ritz vectors */
    double *lapack_work;
    int *lapack_integers;
    ec_arena arena;
} ec_subspace;

/* Makes a block of `width` random vectors from the problem's seed. Fails if memory runs out or the
 * task is stopped. The caller frees *subspace in either case. */
bool ec_subspace_init(ec_subspace *subspace, const ec_eigenproblem *problem, size_t width,
                      ec_error *error);
void ec_subspace_free(ec_subspace *subspace);

/* Replaces the block with Ritz vectors, lowest value first, that are orthogonal to the `locked`
 * (already converged) eigenvectors. Fills `values`, `residuals` and `image`. Fails with EC_STALLED
 * if the block has lost its rank or is not finite, and also fails if the task is stopped. */
bool ec_rayleigh_ritz(ec_subspace *subspace, float *const *locked, size_t locked_count,
                      ec_error *error);

/* Moves the first `count` Ritz pairs into `values` and `vectors`, which makes the block that much
 * narrower. Fails if the task is stopped. */
bool ec_subspace_take(ec_subspace *subspace, size_t count, double *values, float *const *vectors,
                      ec_error *error);

#endif
