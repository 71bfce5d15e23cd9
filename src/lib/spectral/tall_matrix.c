#include "spectral/tall_matrix.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

enum {
    CHUNK = 256,          /* rows for each call of BLAS, with a checkpoint between calls */
    ROWS_PER_PART = 1400, /* the fewest rows that are worth a part of their own */
    MAX_PARTS = 16,
    STRIP = 96 /* columns for each call of BLAS in a symmetric product */
};

typedef struct pass pass;

/* Processes `rows` rows from `first` on, using the partial sum and the tile of their part. */
typedef void chunk_body(const pass *run, size_t first, int rows, double *partial, double *tile);

/* One parallel pass over the rows of `block`. The body decides which operands it needs. */
struct pass {
    const ec_tall_matrix_work *work;
    chunk_body *body;
    const ec_tall_matrix *block;
    const ec_tall_matrix *other;
    const double *small; /* a square factor, or a value for each column */
    float *const *vectors;
    size_t vector_count;
    /* Entries in each partial sum; their total ends up in the first part's. */
    size_t sum_size;
    bool sums_floats; /* the partial sums are floats, and not doubles */
};

ec_tall_matrix_work ec_tall_matrix_prepare(ec_arena *arena, ec_task *task, size_t rows,
                                           size_t stride, size_t vector_count) {
    size_t widest = EC_MAX(stride, vector_count);
    size_t pairs = EC_MIN(rows / ROWS_PER_PART, MAX_PARTS) / 2;
    ec_tall_matrix_work work = {.task = task,
                                .part_count = EC_MAX(2 * pairs, 1),
                                .partial_size = widest * stride,
                                .tile_size = widest * CHUNK};
    work.partial = EC_ARRAY(arena, double, work.part_count *work.partial_size);
    work.tile = EC_ARRAY(arena, double, work.part_count *work.tile_size);
    return work;
}

static bool run_part(void *context, size_t part, size_t slot, ec_error *error) {
    (void)slot;
    const pass *run = context;
    const ec_tall_matrix_work *work = run->work;
    double *partial = work->partial + part * work->partial_size;
    memset(partial, 0, run->sum_size * sizeof *partial);
    size_t end = run->block->rows * (part + 1) / work->part_count;
    for (size_t row = run->block->rows * part / work->part_count; row < end; row += CHUNK) {
        if (!ec_task_checkpoint(work->task, error)) {
            return false;
        }
        ec_enter_blas(work->task->thread_pool);
        run->body(run, row, (int)EC_MIN(CHUNK, end - row), partial,
                  work->tile + part * work->tile_size);
        ec_leave_blas(work->task->thread_pool);
    }
    return true;
}

/* Runs the body over all rows. The parts are summed in order, whichever thread computed them. */
static bool run_pass(pass run, ec_error *error) {
    const ec_tall_matrix_work *work = run.work;
    if (!ec_parallel(work->task, work->part_count, run_part, &run, error)) {
        return false;
    }
    for (size_t part = 1; part < work->part_count; part++) {
        const void *partial = work->partial + part * work->partial_size;
        if (run.sums_floats) {
            cblas_saxpy((int)run.sum_size, 1, partial, 1, (void *)work->partial, 1);
        } else {
            cblas_daxpy((int)run.sum_size, 1, partial, 1, work->partial, 1);
        }
    }
    return true;
}

static double *row_of(const ec_tall_matrix *block, size_t row) {
    return block->data + row * block->stride;
}

/* Adds a chunk's share of block' * other. It skips what lies left of each strip's diagonal block,
 * which saves up to half of the work. */
static void inner_chunk(const pass *run, size_t first, int rows, double *partial, double *tile) {
    (void)tile;
    size_t width = run->block->columns;
    for (size_t strip = 0; strip < width; strip += STRIP) {
        cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, (int)EC_MIN(STRIP, width - strip),
                    (int)(width - strip), rows, 1, row_of(run->block, first) + strip,
                    (int)run->block->stride, row_of(run->other, first) + strip,
                    (int)run->other->stride, 1, partial + strip * width + strip, (int)width);
    }
}

bool ec_tall_matrix_inner(const ec_tall_matrix_work *work, const ec_tall_matrix *left,
                          const ec_tall_matrix *right, double *product, ec_error *error) {
    size_t width = left->columns;
    pass inner = {.work = work,
                  .body = inner_chunk,
                  .block = left,
                  .other = right,
                  .sum_size = width * width};
    if (!run_pass(inner, error)) {
        return false;
    }
    for (size_t row = 0; row < width; row++) {
        for (size_t column = row; column < width; column++) {
            product[row * width + column] = work->partial[row * width + column];
            product[column * width + row] = work->partial[row * width + column];
        }
    }
    return true;
}

static void rotate_chunk(const pass *run, size_t first, int rows, double *partial, double *tile) {
    (void)partial;
    int width = (int)run->block->columns;
    int stride = (int)run->block->stride;
    memcpy(tile, row_of(run->block, first), (size_t)rows * run->block->stride * sizeof *tile);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, rows, width, width, 1, tile, stride,
                run->small, width, 0, row_of(run->block, first), stride);
}

bool ec_tall_matrix_rotate(const ec_tall_matrix_work *work, const ec_tall_matrix *block,
                           const double *factor, ec_error *error) {
    pass rotate = {.work = work, .body = rotate_chunk, .block = block, .small = factor};
    return run_pass(rotate, error);
}

/* Copies a chunk of each vector into the tile, and returns the free space after them. Deflation
 * works in floats, because the vectors are stored as floats. */
static float *gather_vectors(const pass *run, size_t first, int rows, float *tile) {
    for (size_t i = 0; i < run->vector_count; i++) {
        memcpy(tile + i * CHUNK, run->vectors[i] + first, (size_t)rows * sizeof *tile);
    }
    return tile + run->vector_count * CHUNK;
}

/* The first half of a deflation: C = V'B, for the vectors V and the block B. */
static void overlap_chunk(const pass *run, size_t first, int rows, double *partial, double *tile) {
    float *vectors = (void *)tile;
    float *as_floats = gather_vectors(run, first, rows, vectors);
    const double *entries = row_of(run->block, first);
    for (size_t i = 0; i < (size_t)rows * run->block->stride; i++) {
        as_floats[i] = (float)entries[i];
    }
    int width = (int)run->block->columns;
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, (int)run->vector_count, width, rows, 1,
                vectors, CHUNK, as_floats, (int)run->block->stride, 1, (void *)partial, width);
}

/* The second half of a deflation: B = B - V C. */
static void subtract_chunk(const pass *run, size_t first, int rows, double *partial, double *tile) {
    (void)partial;
    float *vectors = (void *)tile;
    float *projection = gather_vectors(run, first, rows, vectors);
    size_t width = run->block->columns;
    cblas_sgemm(CblasRowMajor, CblasTrans, CblasNoTrans, rows, (int)width, (int)run->vector_count,
                1, vectors, CHUNK, (const void *)run->work->partial, (int)width, 0, projection,
                (int)width);
    for (size_t row = 0; row < (size_t)rows; row++) {
        double *entries = row_of(run->block, first + row);
        for (size_t column = 0; column < width; column++) {
            entries[column] -= projection[row * width + column];
        }
    }
}

bool ec_tall_matrix_deflate(const ec_tall_matrix_work *work, const ec_tall_matrix *block,
                            float *const *vectors, size_t vector_count, ec_error *error) {
    pass overlap = {.work = work,
                    .body = overlap_chunk,
                    .block = block,
                    .vectors = vectors,
                    .vector_count = vector_count};
    pass subtract = overlap;
    overlap.sum_size = vector_count * block->columns;
    overlap.sums_floats = true;
    subtract.body = subtract_chunk;
    return vector_count == 0 || (run_pass(overlap, error) && run_pass(subtract, error));
}

static void residual_chunk(const pass *run, size_t first, int rows, double *partial, double *tile) {
    (void)tile;
    for (size_t row = first; row < first + (size_t)rows; row++) {
        const double *entries = row_of(run->block, row);
        const double *image = row_of(run->other, row);
        for (size_t column = 0; column < run->block->columns; column++) {
            double difference = image[column] - run->small[column] * entries[column];
            partial[column] += difference * difference;
        }
    }
}

bool ec_tall_matrix_residuals(const ec_tall_matrix_work *work, const ec_tall_matrix *block,
                              const ec_tall_matrix *image, const double *values, double *norms,
                              ec_error *error) {
    pass squares = {.work = work,
                    .body = residual_chunk,
                    .block = block,
                    .other = image,
                    .small = values,
                    .sum_size = block->columns};
    bool ok = run_pass(squares, error);
    for (size_t column = 0; ok && column < block->columns; column++) {
        norms[column] = sqrt(work->partial[column]);
    }
    return ok;
}

static void take_chunk(const pass *run, size_t first, int rows, double *partial, double *tile) {
    (void)partial;
    (void)tile;
    size_t count = run->vector_count;
    size_t kept = run->block->columns - count;
    for (size_t i = 0; i < count; i++) {
        for (size_t row = first; row < first + (size_t)rows; row++) {
            run->vectors[i][row] = (float)row_of(run->block, row)[i];
        }
    }
    for (size_t row = first; row < first + (size_t)rows; row++) {
        double *entries = row_of(run->block, row);
        memmove(entries, entries + count, kept * sizeof *entries);
        memset(entries + kept, 0, count * sizeof *entries);
    }
}

bool ec_tall_matrix_take_columns(const ec_tall_matrix_work *work, ec_tall_matrix *block,
                                 float *const *vectors, size_t count, ec_error *error) {
    pass take = {.work = work,
                 .body = take_chunk,
                 .block = block,
                 .vectors = vectors,
                 .vector_count = count};
    bool ok = run_pass(take, error);
    block->columns -= count;
    return ok;
}
