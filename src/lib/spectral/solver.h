/* The one interface of the eigensolvers: given the lowest eigenpairs, find the next ones. */
#ifndef EC_SPECTRAL_SOLVER_H
#define EC_SPECTRAL_SOLVER_H

#include "spectral/laplacian.h"

typedef enum {
    EC_SOLVER_AUTO,
    EC_SOLVER_ARPACK,
    EC_SOLVER_BLOCK,
    EC_SOLVER_DENSE
} ec_solver;

/* LAPACK cannot be interrupted, and above this size one of its steps would outlast a cancel. */
enum {
    EC_DENSE_LIMIT = 2000
};

typedef struct {
    const ec_laplacian *laplacian;
    uint32_t known;        /* pairs below this are given */
    uint32_t wanted;       /* the solver fills those from `known` up to this, in rising order */
    double *values;        /* `wanted` of them */
    float *const *vectors; /* as many, each of unit length */
    uint64_t seed;
    double work_cap; /* in multiplications; past it the solver fails with EC_STALLED */
    ec_task *task;
    double progress_start; /* the share of the task's phase that this solve covers */
    double progress_end;
} ec_eigenproblem;

typedef bool ec_solve(const ec_eigenproblem *problem, ec_error *error);

ec_solve ec_solve_dense;
ec_solve ec_solve_arpack;
ec_solve ec_solve_block;

/* The residual norm to reach when the highest wanted eigenvalue is `top`. */
double ec_residual_target(const ec_laplacian *laplacian, double top);

/* A residual that stops falling is accepted up to this multiple of the target. */
#define EC_RESIDUAL_SLACK 5.0

/* Checks the new pairs' residuals, whoever made them, then fixes signs and clears rounding noise.
 */
bool ec_eigenproblem_verify(const ec_eigenproblem *problem, ec_error *error);

void ec_eigenproblem_report(const ec_eigenproblem *problem, double done);

#define EC_STALL(error, solver)                                                                    \
    EC_FAIL(error, EC_STALLED, "not-converged",                                                    \
            "The %s eigensolver did not converge within its work limit. Try solver=auto or "       \
            "laplacian=regularized.",                                                              \
            solver)

/* Call once, before any thread starts: jobs run their own loops in parallel, and results must not
 * depend on how BLAS would split its work. */
void ec_numerics_init(void);

#endif
