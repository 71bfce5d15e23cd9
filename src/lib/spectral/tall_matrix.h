/* Parallel products of tall, narrow matrices, through BLAS. The rows are split into parts by their
 * number alone, so the bits of a result do not depend on the number of threads. The small square
 * matrices are row-major, and ' is the transpose.
 *
 * The functions that return a bool fail only if the task is cancelled or times out. */
#ifndef EC_SPECTRAL_TALL_MATRIX_H
#define EC_SPECTRAL_TALL_MATRIX_H

#include "base/arena.h"
#include "base/task.h"

enum {
    EC_STRIDE_UNIT = 16
};

/* A row-major matrix. Each row is padded to `stride` entries, a multiple of EC_STRIDE_UNIT. The
 * padding must be finite, because whole panels of columns are computed at once. */
typedef struct {
    double *data;
    size_t rows;
    size_t columns;
    size_t stride;
} ec_tall_matrix;

/* The workspace of the products. */
typedef struct {
    ec_task *task;
    size_t part_count;
    double *partial;     /* a partial sum for each part */
    size_t partial_size; /* the number of doubles in each */
    double *tile;        /* scratch space for a chunk of rows, for each part */
    size_t tile_size;
} ec_tall_matrix_work;

/* Allocates a workspace for matrices up to `stride` wide that are deflated against up to
 * `vector_count` vectors. The caller checks the arena for failure. */
ec_tall_matrix_work ec_tall_matrix_prepare(ec_arena *arena, ec_task *task, size_t rows,
                                           size_t stride, size_t vector_count);

/* Sets product = left' * right. The caller must know that this is symmetric, since only its upper
 * half is computed. */
bool ec_tall_matrix_inner(const ec_tall_matrix_work *work, const ec_tall_matrix *left,
                          const ec_tall_matrix *right, double *product, ec_error *error);

/* Sets block = block * factor, where `factor` is square. */
bool ec_tall_matrix_rotate(const ec_tall_matrix_work *work, const ec_tall_matrix *block,
                           const double *factor, ec_error *error);

/* Projects the orthonormal `vectors` V out of each column: block -= V V' block. */
bool ec_tall_matrix_deflate(const ec_tall_matrix_work *work, const ec_tall_matrix *block,
                            float *const *vectors, size_t vector_count, ec_error *error);

/* Fills `norms` with the norm of each column of image - block * diag(values). */
bool ec_tall_matrix_residuals(const ec_tall_matrix_work *work, const ec_tall_matrix *block,
                              const ec_tall_matrix *image, const double *values, double *norms,
                              ec_error *error);

/* Moves the block's first `count` columns into `vectors`, and shifts the other columns left. */
bool ec_tall_matrix_take_columns(const ec_tall_matrix_work *work, ec_tall_matrix *block,
                                 float *const *vectors, size_t count, ec_error *error);

#endif
