#include "spectral/solver.h"

#include <cblas.h>
#include <math.h>

/* Small components are solved to the precision that they are stored in, so that every solver
 * orders their near-equal distances alike. */
#define SMALL_TOLERANCE 2e-7
#define LARGE_TOLERANCE 1e-4
/* Eigenvalues crowd together as a graph grows, and telling them apart does a partition no good. */
#define LOOSER_FROM 25000.0
#define LOOSEST_TOLERANCE 1e-3
#define TOLERANCE_FLOOR 1e-10
#define STORAGE_ROUNDING 1.2e-7
/* An entry this small stands for an exact zero, such as the hub of a star. */
#define ZERO_BELOW 1e-9F

void ec_numerics_init(void) {
    openblas_set_num_threads(1);
}

/* A residual r puts an eigenvalue within r of the Ritz value, so it is asked for relative to the
 * eigenvalues sought; but never below what rounding allows at the top of the spectrum. */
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

/* Computes |Lx - value x| from the stored floats, trusting nothing that the solver said. */
static bool verify_pair(void *context, size_t item, size_t slot, ec_error *error) {
    (void)slot;
    const ec_eigenproblem *problem = context;
    const ec_laplacian *laplacian = problem->laplacian;
    float *vector = problem->vectors[problem->known + item];
    double value = problem->values[problem->known + item];
    normalize_sign(vector, laplacian->size);
    const ec_null_model_term *term = &laplacian->term;
    double along[EC_MAX_RANK] = {0};
    for (size_t k = 0; k < term->rank; k++) {
        for (uint32_t row = 0; row < laplacian->size; row++) {
            along[k] += term->vectors[row * term->rank + k] * vector[row];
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
            entry += term->factor[k] * along[k] * term->vectors[row * term->rank + k];
        }
        residual += entry * entry;
        length += (double)vector[row] * vector[row];
    }
    double allowed =
        EC_RESIDUAL_SLACK * ec_residual_target(laplacian, problem->values[problem->wanted - 1]) +
        (STORAGE_ROUNDING + ZERO_BELOW * sqrt(laplacian->size)) * laplacian->upper_bound;
    return (sqrt(residual) <= allowed && fabs(length - 1) < 1e-4) ||
           EC_FAIL(error, EC_STALLED, "not-converged",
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
