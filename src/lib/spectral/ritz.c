#include "spectral/ritz.h"

#include "base/random.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

enum {
    MAX_ORTHOGONALIZATIONS = 6
};

/* Above this condition estimate, one round of Cholesky QR would lose too much orthogonality. */
#define MAX_CONDITION 1e4
/* This times the block's width is added to the diagonal of a Gram matrix that cannot be
 * factored. */
#define GRAM_SHIFT 1e-12

/* Returns the number of doubles of workspace that LAPACK's dsyevd is given. */
static size_t work_size(size_t width) {
    return 2 * width * width + 64 * width + 1;
}

bool ec_subspace_init(ec_subspace *subspace, const ec_eigenproblem *problem, size_t width,
                      ec_error *error) {
    size_t rows = problem->laplacian->size;
    size_t stride = ec_divide_up(width, EC_STRIDE_UNIT) * EC_STRIDE_UNIT;
    *subspace = (ec_subspace){.filter = {.laplacian = problem->laplacian, .task = problem->task}};
    ec_arena *arena = &subspace->arena;
    subspace->products =
        ec_tall_matrix_prepare(arena, problem->task, rows, stride, problem->wanted);
    subspace->block = (ec_tall_matrix){.data = EC_ARRAY(arena, double, rows *stride),
                                       .rows = rows,
                                       .columns = width,
                                       .stride = stride};
    subspace->image = (ec_tall_matrix){.data = EC_ARRAY(arena, double, rows *stride),
                                       .rows = rows,
                                       .columns = width,
                                       .stride = stride};
    subspace->values = EC_ARRAY(arena, double, width);
    subspace->residuals = EC_ARRAY(arena, double, width);
    subspace->factor = EC_ARRAY(arena, double, width *width);
    subspace->projected = EC_ARRAY(arena, double, width *width);
    subspace->rotation = EC_ARRAY(arena, double, width *width);
    subspace->lapack_work = EC_ARRAY(arena, double, work_size(width));
    subspace->lapack_integers = EC_ARRAY(arena, int, 3 + 5 * width);
    bool ok = ec_arena_ok(arena, error);
    ec_random random = ec_random_stream(problem->seed, 0);
    for (size_t row = 0; ok && row < rows; row++) {
        for (size_t column = 0; column < width; column++) {
            subspace->block.data[row * stride + column] = ec_random_signed(&random);
        }
        if (row % 4096 == 0) {
            ok = ec_task_checkpoint(problem->task, error);
        }
    }
    return ok;
}

void ec_subspace_free(ec_subspace *subspace) {
    ec_filter_free(&subspace->filter);
    ec_arena_free(&subspace->arena);
}

/* From the Gram matrix block' * block, computes `factor` so that block * factor is orthonormal.
 * Returns an estimate of the block's condition number, or infinity if the Cholesky factorization
 * fails. A positive `shift` on the diagonal lets nearly dependent columns be factored; the result
 * must then be orthogonalized again. */
static double invert_gram(const ec_subspace *subspace, const double *gram, double shift) {
    size_t width = subspace->block.columns;
    double *factor = subspace->factor;
    double *scale = subspace->lapack_work;
    for (size_t i = 0; i < width; i++) {
        scale[i] = 1 / sqrt(gram[i * width + i]);
        if (!isfinite(scale[i]) || scale[i] == 0) {
            return INFINITY;
        }
    }
    for (size_t row = 0; row < width; row++) {
        for (size_t column = 0; column < width; column++) {
            double cosine = gram[row * width + column] * scale[row] * scale[column];
            factor[row * width + column] = column < row ? 0 : cosine + (column == row) * shift;
        }
    }
    /* LAPACK's lower triangle, by columns, is our upper one, by rows. */
    ec_enter_blas(subspace->filter.task->thread_pool);
    bool factored =
        LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', (int)width, factor, (int)width) == 0 &&
        LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'L', 'N', (int)width, factor, (int)width) == 0;
    ec_leave_blas(subspace->filter.task->thread_pool);
    if (!factored) {
        return INFINITY;
    }
    double condition = 0;
    for (size_t i = 0; i < width * width; i++) {
        condition = EC_MAX(condition, fabs(factor[i]));
        factor[i] *= scale[i / width];
    }
    return condition;
}

/* Deflates the block B and finds its `factor` by Cholesky QR: if B'B = R'R, then B R^-1 is
 * orthonormal. That takes only two matrix products, but it squares the condition number, so an
 * ill-conditioned block is replaced with B R^-1 and factored again. */
static bool find_orthonormal_factor(ec_subspace *subspace, float *const *locked,
                                    size_t locked_count, ec_error *error) {
    const ec_tall_matrix *block = &subspace->block;
    double *gram = subspace->projected;
    for (int attempt = 0; attempt < MAX_ORTHOGONALIZATIONS; attempt++) {
        if (!ec_tall_matrix_deflate(&subspace->products, block, locked, locked_count, error) ||
            !ec_tall_matrix_inner(&subspace->products, block, block, gram, error)) {
            return false;
        }
        double condition = invert_gram(subspace, gram, 0);
        if (condition <= MAX_CONDITION) {
            return true;
        }
        if (isinf(condition) &&
            isinf(invert_gram(subspace, gram, GRAM_SHIFT * (double)block->columns))) {
            break;
        }
        if (!ec_tall_matrix_rotate(&subspace->products, block, subspace->factor, error)) {
            return false;
        }
    }
    return EC_STALL(error, "block");
}

/* Solves the small eigenproblem F' H F = Z diag(values) Z', where F is `factor` and H is
 * `projected`. Leaves F Z in `rotation`. */
static bool solve_projected(const ec_subspace *subspace, ec_error *error) {
    size_t width = subspace->block.columns;
    int size = (int)width;
    double *projected = subspace->projected;
    ec_enter_blas(subspace->filter.task->thread_pool);
    cblas_dtrmm(CblasRowMajor, CblasRight, CblasUpper, CblasNoTrans, CblasNonUnit, size, size, 1,
                subspace->factor, size, projected, size);
    cblas_dtrmm(CblasRowMajor, CblasLeft, CblasUpper, CblasTrans, CblasNonUnit, size, size, 1,
                subspace->factor, size, projected, size);
    bool solved =
        isfinite(cblas_dasum(size * size, projected, 1)) &&
        LAPACKE_dsyevd_work(LAPACK_COL_MAJOR, 'V', 'L', size, projected, size, subspace->values,
                            subspace->lapack_work, (int)work_size(width), subspace->lapack_integers,
                            3 + 5 * size) == 0;
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, size, size, size, 1, subspace->factor,
                size, projected, size, 0, subspace->rotation, size);
    ec_leave_blas(subspace->filter.task->thread_pool);
    return solved || EC_STALL(error, "block");
}

/* Projects L onto the block's span, solves that small problem, and rotates the block to its
 * eigenvectors. The residuals need L times the new block: by a sparse product or by rotating the
 * old image, whichever costs less. */
bool ec_rayleigh_ritz(ec_subspace *subspace, float *const *locked, size_t locked_count,
                      ec_error *error) {
    const ec_tall_matrix_work *products = &subspace->products;
    const ec_tall_matrix *block = &subspace->block;
    const ec_tall_matrix *image = &subspace->image;
    const ec_laplacian *laplacian = subspace->filter.laplacian;
    bool multiplies_faster =
        block->columns * block->rows > 8 * (size_t)laplacian->row_start[block->rows];
    bool ok = find_orthonormal_factor(subspace, locked, locked_count, error) &&
              ec_filter_multiply(&subspace->filter, block, image, error) &&
              ec_tall_matrix_inner(products, block, image, subspace->projected, error) &&
              solve_projected(subspace, error) &&
              ec_tall_matrix_rotate(products, block, subspace->rotation, error);
    if (!ok) {
        return false;
    }
    if (multiplies_faster) {
        ok = ec_filter_multiply(&subspace->filter, block, image, error);
    } else {
        ok = ec_tall_matrix_rotate(products, image, subspace->rotation, error);
    }
    return ok && ec_tall_matrix_residuals(products, block, image, subspace->values,
                                          subspace->residuals, error);
}

bool ec_subspace_take(ec_subspace *subspace, size_t count, double *values, float *const *vectors,
                      ec_error *error) {
    size_t kept = subspace->block.columns - count;
    memcpy(values, subspace->values, count * sizeof *values);
    memmove(subspace->values, subspace->values + count, kept * sizeof *values);
    memmove(subspace->residuals, subspace->residuals + count, kept * sizeof *values);
    subspace->image.columns = kept;
    return ec_tall_matrix_take_columns(&subspace->products, &subspace->block, vectors, count,
                                       error);
}
