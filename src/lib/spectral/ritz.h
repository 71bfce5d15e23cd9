/* The Rayleigh-Ritz step: the best approximate eigenpairs within a block's span. */
#ifndef EC_SPECTRAL_RITZ_H
#define EC_SPECTRAL_RITZ_H

#include "spectral/filter.h"
#include "spectral/solver.h"

typedef struct {
    ec_filter filter;
    ec_tall_matrix_work products;
    ec_tall_matrix block;
    ec_tall_matrix image; /* L times the block, after a step; free for other use until the next */
    double *values;
    double *residuals;
    double *factor;
    double *projected;
    double *rotation;
    double *lapack_work;
    int *lapack_integers;
    ec_arena arena;
} ec_subspace;

/* Starts from seeded random vectors. The caller frees *subspace, whatever the outcome. */
bool ec_subspace_init(ec_subspace *subspace, const ec_eigenproblem *problem, size_t width,
                      ec_error *error);
void ec_subspace_free(ec_subspace *subspace);

/* Turns the block into Ritz vectors orthogonal to the locked ones, lowest value first. */
bool ec_rayleigh_ritz(ec_subspace *subspace, float *const *locked, size_t locked_count,
                      ec_error *error);

/* Moves the first `count` pairs out of the block. */
bool ec_subspace_take(ec_subspace *subspace, size_t count, double *values, float *const *vectors,
                      ec_error *error);

#endif
