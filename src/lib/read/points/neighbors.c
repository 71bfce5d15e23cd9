/* Products in floats, through BLAS and block by block, rule out nearly all pairs. Their rounding is
 * bounded, and the few pairs that pass are measured exactly. */
#include "read/points/points.h"

#include <cblas.h>
#include <float.h>
#include <math.h>

enum {
    BLOCK_ROWS = 128,
    BLOCK_COLUMNS = 1024,
    RUN = 32 /* of products that are tested at once */
};

typedef struct {
    const ec_cloud *cloud;
    ec_thread_pool *pool;
    ec_neighbors *found;
    size_t width;    /* of the next: the features, and one more */
    float *rounded;  /* each point, then less half its squared length */
    float *queries;  /* for each thread, a block of points, each followed by 1 */
    float *products; /* for each thread */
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

/* Each length is shortened by the most that rounding could add to a distance. */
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

/* The product that another point needs to be nearer than the farthest so far. */
static float min_product(const search *state, size_t point) {
    double farthest = state->found->distance[(point + 1) * state->found->per_point - 1];
    if (farthest == 0) {
        return INFINITY;
    }
    return (float)(-state->rounded[(point + 1) * state->width - 1] -
                   farthest / 2 * (1 + FLT_EPSILON));
}

static void offer(const search *state, size_t point, size_t other) {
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

static void scan(const search *state, size_t point, const float *products, size_t first,
                 size_t count) {
    float least = min_product(state, point);
    for (size_t start = 0; start < count; start += RUN) {
        int passing = 0;
        /* With no branch, this is a few vector instructions. */
        for (size_t i = 0; i < RUN; i++) {
            passing += products[start + i] >= least;
        }
        for (size_t i = start; passing > 0 && i < EC_MIN(start + RUN, count); i++) {
            if (products[i] >= least) {
                offer(state, point, first + i);
                least = min_product(state, point);
            }
        }
    }
}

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
            scan(state, first + row, products + row * BLOCK_COLUMNS, start, columns);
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
