/* The eigensolvers. Three of them share one interface: given the lowest eigenpairs of a Laplacian
 * L, find the next ones. The fourth, ec_solve_approximately, trades accuracy for speed.
 *
 * The residual of a pair (value, x) is |L x - value x|. To deflate a vector is to project the known
 * eigenvectors out of it, so that a solver does not find those again. */
#ifndef EC_SPECTRAL_SOLVER_H
#define EC_SPECTRAL_SOLVER_H

#include "spectral/laplacian.h"

/* Stored bases hold these numbers, so their order is fixed. */
typedef enum {
    /* Chooses by the size of the component, and tries another solver if one stalls. */
    EC_SOLVER_AUTO,
    EC_SOLVER_ARPACK,
    EC_SOLVER_BLOCK,
    EC_SOLVER_DENSE
} ec_solver;

/* The most nodes that the dense solver takes. LAPACK cannot be interrupted, and above this size one
 * of its steps would delay a cancellation too long. */
enum {
    EC_DENSE_LIMIT = 2000
};

/* A request for the eigenpairs numbered from `known` up to but not including `wanted`, counting
 * from the lowest eigenvalue. */
typedef struct {
    const ec_laplacian *laplacian;
    uint32_t known;        /* how many pairs the caller provides */
    uint32_t wanted;       /* how many there are once the solver is done */
    double *values;        /* `wanted` eigenvalues, in rising order */
    float *const *vectors; /* `wanted` eigenvectors of unit length */
    uint64_t seed;         /* for the random starting vectors */
    double work_cap;       /* the most multiplications that an iterative solver may do */
    ec_task *task;
    double progress_start; /* the part of the task's phase that this solve covers */
    double progress_end;
} ec_eigenproblem;

/* A solver fills in the missing values and vectors of the problem. It fails with EC_STALLED if it
 * does not converge within its limits, and another solver may then be tried. It also fails if
 * memory runs out or the task is stopped. */
typedef bool ec_solve(const ec_eigenproblem *problem, ec_error *error);

/* LAPACK's divide and conquer on the full matrix. Stalls above EC_DENSE_LIMIT nodes. */
ec_solve ec_solve_dense;

/* ARPACK's implicitly restarted Lanczos method. Concurrent calls take turns. */
ec_solve ec_solve_arpack;

/* Chebyshev-filtered subspace iteration, on the task's threads. */
ec_solve ec_solve_block;

/* The number of eigenpairs that ec_solve_approximately finds. */
enum {
    EC_APPROXIMATE_COLUMNS = 9
};

/* Estimates the lowest EC_APPROXIMATE_COLUMNS eigenvalues and unit eigenvectors of a large
 * component's regularized Laplacian, lowest first. It works in floats on the network's own rows,
 * and stops at the precision that a cut needs or after a fixed number of products. `model` is as in
 * laplacian.h. Fails with EC_STALLED if the iteration breaks down. */
bool ec_solve_approximately(const ec_network *network, const ec_objective *model,
                            uint32_t component, ec_task *task, double *values,
                            float *const *vectors, ec_error *error);

/* Returns the residual that solvers aim for when the highest wanted eigenvalue is `top`. */
double ec_residual_target(const ec_laplacian *laplacian, double top);

/* A residual that stops falling is accepted up to this multiple of the target. */
#define EC_RESIDUAL_SLACK 5.0

/* Checks the pairs that a solver has filled in. First it gives each new vector a standard sign and
 * sets its negligible entries to 0. Fails with EC_STALLED if a residual is too large or a vector is
 * not of unit length. */
bool ec_eigenproblem_verify(const ec_eigenproblem *problem, ec_error *error);

/* Tells the task that the fraction `done` of this solve is finished. */
void ec_eigenproblem_report(const ec_eigenproblem *problem, double done);

/* Fills *error with EC_STALLED for the solver of that name, and evaluates to false. */
#define EC_STALL(error, solver)                                                                    \
    EC_FAIL(error, EC_STALLED, "not-converged",                                                    \
            "The %s eigensolver did not converge within its work limit. Try solver=auto or "       \
            "laplacian=regularized.",                                                              \
            solver)

/* Sets OpenBLAS to one thread: jobs run their own loops in parallel, and results must not depend on
 * how BLAS would split its work. Call it once, before any thread starts. */
void ec_numerics_init(void);

#endif
