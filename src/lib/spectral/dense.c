/* The dense eigensolver: LAPACK's divide and conquer on the full matrix. Its steps are called one
 * by one, so that a cancellation is noticed between them. */
#include "spectral/solver.h"

#include <cblas.h>
#include <lapacke.h>

enum {
    /* Vectors are transformed back in groups of this fixed size, so that their bits do not depend
     * on how many are wanted. */
    GROUP = 32,
    WORK_PER_ROW = 64 /* LAPACK's workspace, beyond one square matrix */
};

typedef struct {
    const ec_eigenproblem *problem;
    int size;
    double *matrix;   /* L; after the reduction, the Householder vectors */
    double *vectors;  /* first the known eigenvectors, then the new ones */
    double *diagonal; /* of the tridiagonal matrix; then the eigenvalues */
    double *off_diagonal;
    double *reflectors; /* the scalar factor of each Householder reflection */
    double *work;
    int work_size;
    int *integer_work;
} dense;

/* Writes out L + 2 * upper_bound * V V', where V holds the known eigenvectors. That moves their
 * eigenvalues above all others, so the wanted ones come first. */
static void fill_matrix(const dense *state) {
    const ec_eigenproblem *problem = state->problem;
    const ec_laplacian *laplacian = problem->laplacian;
    size_t size = laplacian->size;
    for (size_t row = 0; row < size; row++) {
        state->matrix[row * size + row] = laplacian->diagonal[row];
        for (uint32_t arc = laplacian->row_start[row]; arc < laplacian->row_start[row + 1]; arc++) {
            state->matrix[row * size + laplacian->column[arc]] = laplacian->value[arc];
        }
    }
    const ec_null_model_term *term = &laplacian->term;
    for (size_t k = 0; k < term->rank; k++) {
        cblas_dsyr(CblasColMajor, CblasLower, state->size, term->factor[k], term->vectors + k,
                   (int)term->rank, state->matrix, state->size);
    }
    for (size_t known = 0; known < problem->known; known++) {
        for (size_t row = 0; row < size; row++) {
            state->vectors[known * size + row] = problem->vectors[known][row];
        }
    }
    cblas_dsyrk(CblasColMajor, CblasLower, CblasNoTrans, state->size, (int)problem->known,
                2 * laplacian->upper_bound, state->vectors, state->size, 1, state->matrix,
                state->size);
}

/* Turns a group of the tridiagonal matrix's eigenvectors into the Laplacian's, by applying the
 * reflections that reduced it, and stores the wanted pairs of that group in the problem. */
static bool transform_back(const dense *state, uint32_t first, ec_error *error) {
    const ec_eigenproblem *problem = state->problem;
    size_t size = problem->laplacian->size;
    int count = EC_MIN(GROUP, state->size - (int)first);
    ec_enter_blas(problem->task->thread_pool);
    int status =
        LAPACKE_dormtr_work(LAPACK_COL_MAJOR, 'L', 'L', 'N', state->size, count, state->matrix,
                            state->size, state->reflectors, state->vectors + first * size,
                            state->size, state->work, state->work_size);
    ec_leave_blas(problem->task->thread_pool);
    if (status != 0) {
        return EC_STALL(error, "dense");
    }
    for (uint32_t i = first; i < first + GROUP && problem->known + i < problem->wanted; i++) {
        problem->values[problem->known + i] = state->diagonal[i];
        for (size_t row = 0; row < size; row++) {
            problem->vectors[problem->known + i][row] = (float)state->vectors[i * size + row];
        }
    }
    return ec_task_checkpoint(problem->task, error);
}

/* Reduces the matrix to tridiagonal form by Householder reflections, and solves that. */
static bool decompose(const dense *state, ec_error *error) {
    const ec_eigenproblem *problem = state->problem;
    int size = state->size;
    ec_enter_blas(problem->task->thread_pool);
    fill_matrix(state);
    int status =
        LAPACKE_dsytrd_work(LAPACK_COL_MAJOR, 'L', size, state->matrix, size, state->diagonal,
                            state->off_diagonal, state->reflectors, state->work, state->work_size);
    ec_leave_blas(problem->task->thread_pool);
    if (status != 0) {
        return EC_STALL(error, "dense");
    }
    ec_eigenproblem_report(problem, 0.5);
    if (!ec_task_checkpoint(problem->task, error)) {
        return false;
    }
    ec_enter_blas(problem->task->thread_pool);
    status = LAPACKE_dstedc_work(LAPACK_COL_MAJOR, 'I', size, state->diagonal, state->off_diagonal,
                                 state->vectors, size, state->work, state->work_size,
                                 state->integer_work, 3 + 5 * size);
    ec_leave_blas(problem->task->thread_pool);
    if (status != 0) {
        return EC_STALL(error, "dense");
    }
    bool ok = true;
    for (uint32_t first = 0; ok && problem->known + first < problem->wanted; first += GROUP) {
        ok = transform_back(state, first, error);
    }
    return ok;
}

bool ec_solve_dense(const ec_eigenproblem *problem, ec_error *error) {
    size_t size = problem->laplacian->size;
    if (size > EC_DENSE_LIMIT) {
        return EC_STALL(error, "dense");
    }
    size_t work_size = size * (size + WORK_PER_ROW);
    ec_arena arena = {0};
    dense state = {
        .problem = problem,
        .size = (int)size,
        .matrix = EC_ARRAY(&arena, double, size *size),
        .vectors = EC_ARRAY(&arena, double, size *size),
        .diagonal = EC_ARRAY(&arena, double, size),
        .off_diagonal = EC_ARRAY(&arena, double, size),
        .reflectors = EC_ARRAY(&arena, double, size),
        .work = EC_ARRAY(&arena, double, work_size),
        .work_size = (int)work_size,
        .integer_work = EC_ARRAY(&arena, int, 3 + 5 * size),
    };
    bool ok = ec_arena_ok(&arena, error) && decompose(&state, error);
    ec_arena_free(&arena);
    return ok;
}
