/* What the eigensolvers share: the accuracy that they aim for, and the check of their answers. */
#include "spectral/solver.h"

#include <cblas.h>
#include <math.h>

/* Tolerances are residuals relative to the highest wanted eigenvalue. Small components are solved
 * to the precision of the floats that store the vectors, so that nearly equal distances come out in
 * the same order whichever solver is used. */
#define SMALL_TOLERANCE 2e-7
#define LARGE_TOLERANCE 1e-4
/* Above this many nodes the tolerance grows with the square of the size, up to LOOSEST_TOLERANCE.
 * Eigenvalues crowd together as a graph grows, and separating them does not improve a partition. */
#define LOOSER_FROM 25000.0
#define LOOSEST_TOLERANCE 1e-3
/* The smallest residual that is asked for, relative to the top of the spectrum. */
#define TOLERANCE_FLOOR 1e-10
/* The residual that rounding a vector to floats may add, relative to the top of the spectrum. */
#define STORAGE_ROUNDING 1.2e-7
/* An entry this small stands for an exact zero, such as the hub of a star. */
#define ZERO_BELOW 1e-9F

void ec_numerics_init(void) {
    openblas_set_num_threads(1);
}

/* A residual r puts a true eigenvalue within r of the computed one, so the target is relative to
 * the eigenvalues sought. It has a floor because rounding errors scale with the top of the
 * spectrum. */
double ec_residual_target(const ec_laplacian *laplacian, double top) {
    double excess = fmax(laplacian->size / LOOSER_FROM, 1);
    double tolerance = laplacian->size <= EC_DENSE_LIMIT
                           ? SMALL_TOLERANCE
                           : fmin(LARGE_TOLERANCE * excess * excess, LOOSEST_TOLERANCE);
    return fmax(tolerance * top, TOLERANCE_FLOOR * laplacian->upper_bound);
}

void ec_eigenproblem_report(const ec_eigenproblem *problem, double done) {
    double span = problem->progress_end - problem->progress_start;
    ec_task_report(problem->task, problem->progress_start + span * fmin(fmax(done, 0), 1));
}

/* An eigenvector's sign is arbitrary. Making its largest entry positive lets all solvers agree. */
static void normalize_sign(float *vector, uint32_t size) {
    float largest = 0;
    for (uint32_t row = 0; row < size; row++) {
        if (fabsf(vector[row]) > 1.001F * fabsf(largest)) {
            largest = vector[row];
        }
    }
    float sign = largest < 0 ? -1 : 1;
    for (uint32_t row = 0; row < size; row++) {
        vector[row] = fabsf(vector[row]) < ZERO_BELOW ? 0 : sign * vector[row];
    }
}

/* Recomputes one pair's residual from the stored floats, independently of the solver. */
static bool verify_pair(void *context, size_t item, size_t slot, ec_error *error) {
    (void)slot;
    const ec_eigenproblem *problem = context;
    const ec_laplacian *laplacian = problem->laplacian;
    float *vector = problem->vectors[problem->known + item];
    double value = problem->values[problem->known + item];
    normalize_sign(vector, laplacian->size);
    const ec_null_model_term *term = &laplacian->term;
    double overlap[EC_MAX_RANK] = {0}; /* the dot product with each vector of the term */
    for (size_t k = 0; k < term->rank; k++) {
        for (uint32_t row = 0; row < laplacian->size; row++) {
            overlap[k] += term->vectors[row * term->rank + k] * vector[row];
        }
    }
    double residual = 0;
    double length = 0;
    for (uint32_t row = 0; row < laplacian->size; row++) {
        double entry = (laplacian->diagonal[row] - value) * vector[row];
        for (uint32_t arc = laplacian->row_start[row]; arc < laplacian->row_start[row + 1]; arc++) {
            entry += laplacian->value[arc] * vector[laplacian->column[arc]];
        }
        for (size_t k = 0; k < term->rank; k++) {
            entry += term->factor[k] * overlap[k] * term->vectors[row * term->rank + k];
        }
        residual += entry * entry;
        length += (double)vector[row] * vector[row];
    }
    double allowed =
        EC_RESIDUAL_SLACK * ec_residual_target(laplacian, problem->values[problem->wanted - 1]) +
        (STORAGE_ROUNDING + ZERO_BELOW * sqrt(laplacian->size)) * laplacian->upper_bound;
    if (sqrt(residual) <= allowed && fabs(length - 1) < 1e-4) {
        return true;
    }
    return EC_FAIL(error, EC_STALLED, "not-converged",
                   "Eigenvector %zu has a residual of %.3g, above the %.3g allowed.",
                   problem->known + item, sqrt(residual), allowed);
}

bool ec_eigenproblem_verify(const ec_eigenproblem *problem, ec_error *error) {
    ec_eigenproblem context = *problem;
    size_t count = problem->wanted - problem->known;
    if (problem->laplacian->size > EC_DENSE_LIMIT) {
        return ec_parallel(problem->task, count, verify_pair, &context, error);
    }
    return ec_thread_pool_run(NULL, count, verify_pair, &context, error);
}
