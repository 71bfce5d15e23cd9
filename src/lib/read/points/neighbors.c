/* Exact k-nearest-neighbour search by brute force, with a fast filter in single precision.
 *
 * Since |x - y|^2 = |x|^2 - 2 (x.y - |y|^2 / 2), a point y is nearer to x than r exactly if
 *
 *     x.y - |y|^2 / 2  >  |x|^2 / 2 - r^2 / 2
 *
 * The left side is the dot product of (x, 1) and (y, -|y|^2 / 2), so one BLAS matrix product
 * gives it for a whole block of pairs. With r as the distance of x's farthest neighbour so far,
 * this rules out nearly all pairs. The test allows for rounding, so it never rejects a true
 * neighbour, and the few pairs that pass are measured in double precision.
 *
 * Each task of the thread pool takes a block of query points and writes only their neighbours,
 * so no lock is needed and the result does not depend on the number of threads. */
#include "read/points/points.h"

#include <cblas.h>
#include <float.h>
#include <math.h>

enum {
    BLOCK_ROWS = 128,     /* the query points in one task */
    BLOCK_COLUMNS = 1024, /* the candidates in one matrix product */
    BATCH_SIZE = 32       /* the products that are tested at once; divides BLOCK_COLUMNS */
};

typedef struct {
    const ec_cloud *cloud;
    ec_thread_pool *pool;
    ec_neighbors *found; /* holds squared distances until the search ends */
    size_t width;        /* the length of a row of `rounded` or `queries`: features + 1 */
    float *rounded;      /* a row (y, -|y|^2 / 2) for each point y */
    float *queries;      /* for each thread, a block of rows (x, 1) */
    float *products;     /* for each thread, BLOCK_ROWS by BLOCK_COLUMNS dot products */
} search;

static double squared_distance(const ec_cloud *cloud, size_t left, size_t right) {
    const double *first = ec_point_at(cloud, left);
    const double *second = ec_point_at(cloud, right);
    double sum = 0;
    for (size_t i = 0; i < cloud->features; i++) {
        sum += (first[i] - second[i]) * (first[i] - second[i]);
    }
    return sum;
}

/* Fills state->rounded. Each squared length is reduced by a bound on the rounding error of a
 * product, so that the filter can only underestimate a distance. */
static void round_points(search *state) {
    const ec_cloud *cloud = state->cloud;
    double shortening = 1 - 2 * FLT_EPSILON * (double)(state->width + 2);
    for (size_t point = 0; point < cloud->count; point++) {
        float *row = state->rounded + point * state->width;
        double length = 0;
        for (size_t i = 0; i < cloud->features; i++) {
            row[i] = (float)ec_point_at(cloud, point)[i];
            length += (double)row[i] * row[i];
        }
        row[cloud->features] = (float)(-shortening * length / 2);
    }
}

/* Returns the dot product that a candidate needs, to be possibly nearer to `point` than its
 * farthest neighbour so far. */
static float min_product(const search *state, size_t point) {
    double farthest = state->found->distance[(point + 1) * state->found->per_point - 1];
    if (farthest == 0) {
        return INFINITY;
    }
    return (float)(-state->rounded[(point + 1) * state->width - 1] -
                   farthest / 2 * (1 + FLT_EPSILON));
}

/* Measures the distance to `other`, and inserts it into the point's sorted neighbours if it is
 * nearer than the farthest. */
static void consider_neighbor(const search *state, size_t point, size_t other) {
    size_t place = state->found->per_point - 1;
    uint32_t *points = state->found->point + point * state->found->per_point;
    double *distances = state->found->distance + point * state->found->per_point;
    double distance = squared_distance(state->cloud, point, other);
    if (other == point || distance >= distances[place]) {
        return;
    }
    for (; place > 0 && distances[place - 1] > distance; place--) {
        points[place] = points[place - 1];
        distances[place] = distances[place - 1];
    }
    points[place] = (uint32_t)other;
    distances[place] = distance;
}

/* Filters the `count` candidates from number `first` on, given their products with `point`, and
 * considers those that pass. */
static void filter_candidates(const search *state, size_t point, const float *products,
                              size_t first, size_t count) {
    float threshold = min_product(state, point);
    for (size_t start = 0; start < count; start += BATCH_SIZE) {
        int passing = 0;
        /* This has no branch, for speed: it compiles to a few vector instructions. */
        for (size_t i = 0; i < BATCH_SIZE; i++) {
            passing += products[start + i] >= threshold;
        }
        for (size_t i = start; passing > 0 && i < EC_MIN(start + BATCH_SIZE, count); i++) {
            if (products[i] >= threshold) {
                consider_neighbor(state, point, first + i);
                threshold = min_product(state, point);
            }
        }
    }
}

/* A task of the thread pool: finds the neighbours of one block of points. `slot` selects the
 * thread's workspace. */
static bool search_block(void *context, size_t block, size_t slot, ec_error *error) {
    (void)error;
    const search *state = context;
    size_t total = state->cloud->count;
    size_t first = block * BLOCK_ROWS;
    size_t rows = EC_MIN(BLOCK_ROWS, total - first);
    float *queries = state->queries + slot * EC_MIN(BLOCK_ROWS, total) * state->width;
    float *products = state->products + slot * BLOCK_ROWS * BLOCK_COLUMNS;
    for (size_t i = 0; i < rows * state->width; i++) {
        queries[i] = (i + 1) % state->width == 0 ? 1 : state->rounded[first * state->width + i];
    }
    for (size_t start = 0; start < total; start += BLOCK_COLUMNS) {
        size_t columns = EC_MIN(BLOCK_COLUMNS, total - start);
        ec_enter_blas(state->pool);
        cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, (int)rows, (int)columns,
                    (int)state->width, 1, queries, (int)state->width,
                    state->rounded + start * state->width, (int)state->width, 0, products,
                    BLOCK_COLUMNS);
        ec_leave_blas(state->pool);
        for (size_t row = 0; row < rows; row++) {
            filter_candidates(state, first + row, products + row * BLOCK_COLUMNS, start, columns);
        }
    }
    return true;
}

size_t ec_neighbor_search_bytes(const ec_cloud *cloud, size_t threads) {
    size_t rows = cloud->count + threads * EC_MIN(BLOCK_ROWS, cloud->count);
    return sizeof(float) * (rows * (cloud->features + 1) + threads * BLOCK_ROWS * BLOCK_COLUMNS);
}

bool ec_find_neighbors(const ec_cloud *cloud, ec_thread_pool *pool, ec_neighbors *found,
                       ec_error *error) {
    size_t threads = ec_thread_pool_size(pool);
    size_t entries = cloud->count * found->per_point;
    ec_arena arena = {0};
    search state = {.cloud = cloud, .pool = pool, .found = found, .width = cloud->features + 1};
    state.rounded = EC_ARRAY(&arena, float, cloud->count *state.width);
    state.queries =
        EC_SPARSE_ARRAY(&arena, float, threads *EC_MIN(BLOCK_ROWS, cloud->count) * state.width);
    state.products = EC_SPARSE_ARRAY(&arena, float, threads *BLOCK_ROWS *BLOCK_COLUMNS);
    bool ok = ec_arena_ok(&arena, error);
    for (size_t i = 0; i < entries; i++) {
        found->distance[i] = INFINITY;
    }
    if (ok) {
        round_points(&state);
        ok = ec_thread_pool_run(pool, ec_divide_up(cloud->count, BLOCK_ROWS), search_block, &state,
                                error);
    }
    for (size_t i = 0; i < entries; i++) {
        found->distance[i] = sqrt(found->distance[i]);
    }
    ec_arena_free(&arena);
    return ok;
}
