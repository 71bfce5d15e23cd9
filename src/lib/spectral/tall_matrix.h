/* Products of tall, narrow matrices, through BLAS. Rows are split into parts that depend on the
 * size alone, so the bits do not depend on the number of threads. Small matrices are row-major. */
#ifndef EC_SPECTRAL_TALL_MATRIX_H
#define EC_SPECTRAL_TALL_MATRIX_H

#include "base/arena.h"
#include "base/task.h"

enum {
    EC_STRIDE_UNIT = 16
};

/* Row-major. Entries from `columns` up to `stride`, a multiple of EC_STRIDE_UNIT, are finite. */
typedef struct {
    double *data;
    size_t rows;
    size_t columns;
    size_t stride;
} ec_tall_matrix;

typedef struct {
    ec_task *task;
    size_t part_count;
    double *partial; /* a small matrix for each part */
    size_t partial_size;
    double *tile; /* one for each part */
    size_t tile_size;
} ec_tall_matrix_work;

/* For blocks up to `stride` wide, deflated against up to `vector_count` vectors. */
ec_tall_matrix_work ec_tall_matrix_prepare(ec_arena *arena, ec_task *task, size_t rows,
                                           size_t stride, size_t vector_count);

/* product = left' * right, which the caller knows to be symmetric. */
bool ec_tall_matrix_inner(const ec_tall_matrix_work *work, const ec_tall_matrix *left,
                          const ec_tall_matrix *right, double *product, ec_error *error);

/* block = block * factor */
bool ec_tall_matrix_rotate(const ec_tall_matrix_work *work, const ec_tall_matrix *block,
                           const double *factor, ec_error *error);

/* Removes from each column its part along the orthonormal vectors. */
bool ec_tall_matrix_deflate(const ec_tall_matrix_work *work, const ec_tall_matrix *block,
                            float *const *vectors, size_t vector_count, ec_error *error);

/* The norm of each column of image - block * diag(values). */
bool ec_tall_matrix_residuals(const ec_tall_matrix_work *work, const ec_tall_matrix *block,
                              const ec_tall_matrix *image, const double *values, double *norms,
                              ec_error *error);

/* Moves the first `count` columns out into vectors, and shifts the others left. */
bool ec_tall_matrix_take_columns(const ec_tall_matrix_work *work, ec_tall_matrix *block,
                                 float *const *vectors, size_t count, ec_error *error);

#endif
