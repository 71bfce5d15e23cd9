/* Normalises a point cloud before the search for neighbours: rescales its features, projects it
 * for the cosine distance, and centres it. */
#include "read/points/points.h"

#include "base/sort.h"

#include <math.h>

enum {
    /* A feature's spread and median come from at most this many points. */
    SAMPLED_POINTS = 4000,
    WINDOWS_PER_RANGE = 10 /* robust_range's window covers 1 / this of the distinct values */
};

/* Copies one feature of evenly spaced points into `values`, sorted. Returns how many there are. */
static size_t sorted_sample(const ec_cloud *cloud, size_t feature, double *values) {
    size_t stride = ec_divide_up(cloud->count, SAMPLED_POINTS);
    size_t count = 0;
    for (size_t point = 0; point < cloud->count; point += stride) {
        values[count++] = ec_point_at(cloud, point)[feature];
    }
    ec_sort_doubles(values, count);
    return count;
}

/* Returns a robust estimate of a feature's range, or 0 if it is constant. With the distinct
 * sampled values x[0] < ... < x[n - 1], and lag = max(n / 10, 1), it is
 *
 *     median of (x[i + lag] - x[i]) * (n - 1) / lag
 *
 * For 1, 2, 3, 101, 102, 103 the median step is 1, so the spread is 5 and not 102. Neither
 * outliers nor gaps between groups widen it. So after division by it, a feature that separates
 * groups counts for more than one that is noise. `values` is workspace. */
static double robust_range(const ec_cloud *cloud, size_t feature, double *values) {
    size_t count = sorted_sample(cloud, feature, values);
    size_t distinct = 1;
    for (size_t i = 1; i < count; i++) {
        if (values[i] > values[distinct - 1]) {
            values[distinct++] = values[i];
        }
    }
    size_t lag = EC_MAX(distinct / WINDOWS_PER_RANGE, 1);
    if (distinct == 1) {
        return 0;
    }
    for (size_t i = 0; i < distinct - lag; i++) {
        values[i] = values[i + lag] - values[i];
    }
    ec_sort_doubles(values, distinct - lag);
    return values[(distinct - lag - 1) / 2] * (double)(distinct - 1) / (double)lag;
}

/* Divides one feature of every point by `unit`, within the limit on features. A unit of 0 sets
 * the feature to 0. */
static void divide_feature(ec_cloud *cloud, size_t feature, double unit) {
    for (size_t point = 0; point < cloud->count; point++) {
        double *value = &ec_point_at(cloud, point)[feature];
        *value = unit > 0 ? fmax(fmin(*value / unit, EC_MAX_FEATURE_MAGNITUDE),
                                 -EC_MAX_FEATURE_MAGNITUDE)
                          : 0;
    }
}

static void divide_all(double *values, size_t count, double unit) {
    for (size_t i = 0; unit > 0 && i < count; i++) {
        values[i] /= unit;
    }
}

static double max_magnitude(const double *values, size_t count) {
    double largest = 0;
    for (size_t i = 0; i < count; i++) {
        largest = EC_MAX(largest, fabs(values[i]));
    }
    return largest;
}

/* Scales a point to length 1, unless it is zero. Between such points, the Euclidean distance
 * grows with the angle. Dividing by the largest feature first keeps the squares in range. */
static void scale_to_unit_length(double *point, size_t features) {
    double length = 0;
    divide_all(point, features, max_magnitude(point, features));
    for (size_t i = 0; i < features; i++) {
        length += point[i] * point[i];
    }
    divide_all(point, features, sqrt(length));
}

/* Subtracts each feature's median, and scales all features to lie between -1 and 1. The median
 * is one of the values and the scale is a power of two, so that rounding does not make equal
 * distances unequal. */
static bool center_and_shrink(ec_cloud *cloud, double *values, const ec_reservation *reservation,
                              ec_error *error) {
    for (size_t feature = 0; feature < cloud->features; feature++) {
        if (!ec_reservation_checkpoint(reservation, error)) {
            return false;
        }
        size_t count = sorted_sample(cloud, feature, values);
        for (size_t point = 0; point < cloud->count; point++) {
            ec_point_at(cloud, point)[feature] -= values[count / 2];
        }
    }
    int exponent = 0;
    frexp(max_magnitude(ec_point_at(cloud, 0), cloud->count * cloud->features), &exponent);
    divide_all(ec_point_at(cloud, 0), cloud->count * cloud->features, ldexp(1, exponent));
    return true;
}

bool ec_normalize_points(ec_cloud *cloud, ec_point_distance distance, bool rescales,
                         const ec_reservation *reservation, ec_error *error) {
    ec_arena arena = {0};
    double *values = EC_ARRAY(&arena, double, SAMPLED_POINTS);
    if (!ec_arena_ok(&arena, error)) {
        return false;
    }
    bool ok = true;
    for (size_t feature = 0; ok && rescales && feature < cloud->features; feature++) {
        divide_feature(cloud, feature, robust_range(cloud, feature, values));
        ok = ec_reservation_checkpoint(reservation, error);
    }
    for (size_t point = 0; distance == EC_POINTS_COSINE && point < cloud->count; point++) {
        scale_to_unit_length(ec_point_at(cloud, point), cloud->features);
    }
    ok = ok && center_and_shrink(cloud, values, reservation, error);
    ec_arena_free(&arena);
    return ok;
}
