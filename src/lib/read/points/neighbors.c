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
 * The candidates come in a fixed shuffled order. In sorted order, each would be nearer than the
 * last, and would displace a neighbour. Ties go to the lower number, so the order does not affect
 * the result.
 *
 * Each task of the thread pool takes a block of query points and writes only their neighbours,
 * so no lock is needed and the result does not depend on the number of threads. */
#include "read/points/points.h"

#include "base/random.h"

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
    const ec_reservation *reservation;
    /* Until a point's search ends, its neighbours are a heap with the farthest first, and their
     * distances are squared. */
    ec_neighbors *found;
    uint32_t *order; /* the point in each row of `rounded`, padded to a whole batch */
    size_t width;    /* the length of a row of `rounded` or `queries`: features + 1 */
    float *rounded;  /* a row (y, -|y|^2 / 2) for each point y */
    float *queries;  /* for each thread, a block of rows (x, 1) */
    float *products; /* for each thread, BLOCK_ROWS by BLOCK_COLUMNS dot products */
} search;

typedef struct {
    double distance;
    uint32_t point;
} neighbor;

/* What a candidate needs, to be possibly nearer than a point's farthest neighbour so far. */
typedef struct {
    float min_product;
    uint32_t number_limit; /* its number must be lower */
} filter;

static double squared_distance(const ec_cloud *cloud, size_t left, size_t right) {
    const double *first = ec_point_at(cloud, left);
    const double *second = ec_point_at(cloud, right);
    double sum = 0;
    for (size_t i = 0; i < cloud->features; i++) {
        sum += (first[i] - second[i]) * (first[i] - second[i]);
    }
    return sum;
}

static void shuffle_points(search *state) {
    for (uint32_t point = 0; point < state->cloud->count; point++) {
        size_t place = ec_mix(point) % (point + 1);
        state->order[point] = state->order[place];
        state->order[place] = point;
    }
}

/* Fills state->rounded. Each squared length is reduced by a bound on the rounding error of a
 * product, so that the filter can only underestimate a distance. */
static void round_points(search *state) {
    const ec_cloud *cloud = state->cloud;
    double shortening = 1 - 2 * FLT_EPSILON * (double)(state->width + 2);
    for (size_t place = 0; place < cloud->count; place++) {
        float *row = state->rounded + place * state->width;
        double length = 0;
        for (size_t i = 0; i < cloud->features; i++) {
            row[i] = (float)ec_point_at(cloud, state->order[place])[i];
            length += (double)row[i] * row[i];
        }
        row[cloud->features] = (float)(-shortening * length / 2);
    }
}

/* Returns the part of the result that belongs to the point in this row of state->rounded. */
static ec_neighbors neighbors_of(const search *state, size_t row) {
    const ec_neighbors *found = state->found;
    size_t first = state->order[row] * found->per_point;
    return (ec_neighbors){.per_point = found->per_point,
                          .point = found->point + first,
                          .distance = found->distance + first};
}

static neighbor neighbor_at(ec_neighbors list, size_t place) {
    return (neighbor){.distance = list.distance[place], .point = list.point[place]};
}

static void set_neighbor(ec_neighbors list, size_t place, neighbor value) {
    list.distance[place] = value.distance;
    list.point[place] = value.point;
}

/* This has no branch, for speed. */
static bool is_nearer(neighbor left, neighbor right) {
    int wins_tie = (left.distance == right.distance) & (left.point < right.point);
    return (left.distance < right.distance) | wins_tie;
}

/* Puts `added` in the place of the farthest neighbour, in a heap of `size` neighbours. */
static void replace_farthest(ec_neighbors heap, size_t size, neighbor added) {
    size_t place = 0;
    for (size_t child = 1; child < size; place = child, child = 2 * child + 1) {
        if (child + 1 < size) {
            child += is_nearer(neighbor_at(heap, child), neighbor_at(heap, child + 1));
        }
        if (!is_nearer(added, neighbor_at(heap, child))) {
            break;
        }
        set_neighbor(heap, place, neighbor_at(heap, child));
    }
    set_neighbor(heap, place, added);
}

/* Fills a heap with placeholders, which any point displaces. */
static void clear_neighbors(ec_neighbors heap) {
    for (size_t place = 0; place < heap.per_point; place++) {
        set_neighbor(heap, place, (neighbor){.distance = INFINITY, .point = EC_NONE});
    }
}

/* Turns a heap into a list with the nearest first, and takes the roots of its distances. */
static void sort_neighbors(ec_neighbors heap) {
    for (size_t last = heap.per_point; last-- > 0;) {
        neighbor farthest = neighbor_at(heap, 0);
        replace_farthest(heap, last, neighbor_at(heap, last));
        farthest.distance = sqrt(farthest.distance);
        set_neighbor(heap, last, farthest);
    }
}

/* Returns the filter for the point in `row`. FLT_MIN allows for products that underflow. Nothing is
 * nearer than a distance of 0, so only a lower number can then win. */
static filter filter_for(const search *state, size_t row, neighbor farthest) {
    double half_length = -state->rounded[(row + 1) * state->width - 1];
    return (filter){.min_product =
                        (float)(half_length - farthest.distance / 2 * (1 + FLT_EPSILON) - FLT_MIN),
                    .number_limit = farthest.distance == 0 ? farthest.point : EC_NONE};
}

/* This has no branch, so that a loop over it compiles to a few vector instructions. */
static int passes(filter needed, float product, uint32_t number) {
    return (product >= needed.min_product) & (number < needed.number_limit);
}

/* Whether any of a batch of candidates passes. Their products alone nearly always tell. */
static bool any_passes(filter needed, const float *products, const uint32_t *numbers) {
    int passing = 0;
    for (size_t i = 0; i < BATCH_SIZE; i++) {
        passing += products[i] >= needed.min_product;
    }
    if (passing == 0) {
        return false;
    }
    passing = 0;
    for (size_t i = 0; i < BATCH_SIZE; i++) {
        passing += passes(needed, products[i], numbers[i]);
    }
    return passing > 0;
}

/* Filters the `count` candidates from row `first` on, given their products with the point in `row`.
 * Measures those that pass, and keeps each that is nearer than the farthest neighbour. */
static void filter_candidates(const search *state, size_t row, const float *products, size_t first,
                              size_t count) {
    uint32_t point = state->order[row];
    const uint32_t *others = state->order + first;
    ec_neighbors heap = neighbors_of(state, row);
    filter needed = filter_for(state, row, neighbor_at(heap, 0));
    for (size_t start = 0; start < count; start += BATCH_SIZE) {
        if (!any_passes(needed, products + start, others + start)) {
            continue;
        }
        for (size_t i = start; i < EC_MIN(start + BATCH_SIZE, count); i++) {
            if (!passes(needed, products[i], others[i]) || others[i] == point) {
                continue;
            }
            neighbor other = {.distance = squared_distance(state->cloud, point, others[i]),
                              .point = others[i]};
            if (is_nearer(other, neighbor_at(heap, 0))) {
                replace_farthest(heap, heap.per_point, other);
                needed = filter_for(state, row, neighbor_at(heap, 0));
            }
        }
    }
}

/* A task of the thread pool: finds the neighbours of one block of points. `slot` selects the
 * thread's workspace. */
static bool search_block(void *context, size_t block, size_t slot, ec_error *error) {
    const search *state = context;
    size_t total = state->cloud->count;
    size_t first = block * BLOCK_ROWS;
    size_t rows = EC_MIN(BLOCK_ROWS, total - first);
    float *queries = state->queries + slot * EC_MIN(BLOCK_ROWS, total) * state->width;
    float *products = state->products + slot * BLOCK_ROWS * BLOCK_COLUMNS;
    for (size_t i = 0; i < rows * state->width; i++) {
        queries[i] = (i + 1) % state->width == 0 ? 1 : state->rounded[first * state->width + i];
    }
    for (size_t row = 0; row < rows; row++) {
        clear_neighbors(neighbors_of(state, first + row));
    }
    for (size_t start = 0; start < total; start += BLOCK_COLUMNS) {
        if (!ec_reservation_checkpoint(state->reservation, error)) {
            return false;
        }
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
    for (size_t row = 0; row < rows; row++) {
        sort_neighbors(neighbors_of(state, first + row));
    }
    return true;
}

size_t ec_neighbor_search_bytes(const ec_cloud *cloud, size_t threads) {
    size_t rows = cloud->count + threads * EC_MIN(BLOCK_ROWS, cloud->count);
    return sizeof(uint32_t) * cloud->count +
           sizeof(float) * (rows * (cloud->features + 1) + threads * BLOCK_ROWS * BLOCK_COLUMNS);
}

bool ec_find_neighbors(const ec_cloud *cloud, ec_thread_pool *pool,
                       const ec_reservation *reservation, ec_neighbors *found, ec_error *error) {
    size_t threads = ec_thread_pool_size(pool);
    ec_arena arena = {0};
    search state = {.cloud = cloud,
                    .pool = pool,
                    .reservation = reservation,
                    .found = found,
                    .width = cloud->features + 1};
    state.order = EC_ARRAY(&arena, uint32_t, cloud->count + BATCH_SIZE);
    state.rounded = EC_ARRAY(&arena, float, cloud->count *state.width);
    state.queries =
        EC_SPARSE_ARRAY(&arena, float, threads *EC_MIN(BLOCK_ROWS, cloud->count) * state.width);
    state.products = EC_SPARSE_ARRAY(&arena, float, threads *BLOCK_ROWS *BLOCK_COLUMNS);
    bool ok = ec_arena_ok(&arena, error);
    if (ok) {
        shuffle_points(&state);
        round_points(&state);
        ok = ec_thread_pool_run(pool, ec_divide_up(cloud->count, BLOCK_ROWS), search_block, &state,
                                error);
    }
    ec_arena_free(&arena);
    return ok;
}
