#include "read/points/points.h"

#include "base/sort.h"

#include <math.h>

enum {
    SAMPLED_POINTS = 4000,
    STRETCHES = 10
};

static size_t sample_in_order(const ec_cloud *cloud, size_t feature, double *values) {
    size_t stride = ec_divide_up(cloud->count, SAMPLED_POINTS);
    size_t count = 0;
    for (size_t point = 0; point < cloud->count; point += stride) {
        values[count++] = ec_point_at(cloud, point)[feature];
    }
    ec_sort_doubles(values, count);
    return count;
}

/* The range that a feature would have if its values lay as closely everywhere as they mostly do.
 * So neither outliers nor the gaps between groups widen it, and a feature that parts groups counts
 * for more than one of noise. It is 0 for a constant. */
static double spread_of(const ec_cloud *cloud, size_t feature, double *values) {
    size_t count = sample_in_order(cloud, feature, values);
    size_t distinct = 1;
    for (size_t i = 1; i < count; i++) {
        if (values[i] > values[distinct - 1]) {
            values[distinct++] = values[i];
        }
    }
    size_t lag = EC_MAX(distinct / STRETCHES, 1);
    if (distinct == 1) {
        return 0;
    }
    for (size_t i = 0; i < distinct - lag; i++) {
        values[i] = values[i + lag] - values[i];
    }
    ec_sort_doubles(values, distinct - lag);
    return values[(distinct - lag - 1) / 2] * (double)(distinct - 1) / (double)lag;
}

static void divide_feature(ec_cloud *cloud, size_t feature, double unit) {
    for (size_t point = 0; point < cloud->count; point++) {
        double *value = &ec_point_at(cloud, point)[feature];
        *value = unit > 0 ? fmax(fmin(*value / unit, EC_LARGEST_FEATURE), -EC_LARGEST_FEATURE) : 0;
    }
}

static void divide_all(double *values, size_t count, double unit) {
    for (size_t i = 0; unit > 0 && i < count; i++) {
        values[i] /= unit;
    }
}

static double largest_of(const double *values, size_t count) {
    double largest = 0;
    for (size_t i = 0; i < count; i++) {
        largest = EC_MAX(largest, fabs(values[i]));
    }
    return largest;
}

/* Between points of length 1, the straight line grows with the angle. */
static void keep_direction(double *point, size_t features) {
    double length = 0;
    divide_all(point, features, largest_of(point, features));
    for (size_t i = 0; i < features; i++) {
        length += point[i] * point[i];
    }
    divide_all(point, features, sqrt(length));
}

/* On the median, and by a power of two, so that equal distances stay equal. */
static void centre_and_shrink(ec_cloud *cloud, double *values) {
    for (size_t feature = 0; feature < cloud->features; feature++) {
        size_t count = sample_in_order(cloud, feature, values);
        for (size_t point = 0; point < cloud->count; point++) {
            ec_point_at(cloud, point)[feature] -= values[count / 2];
        }
    }
    int exponent = 0;
    frexp(largest_of(ec_point_at(cloud, 0), cloud->count * cloud->features), &exponent);
    divide_all(ec_point_at(cloud, 0), cloud->count * cloud->features, ldexp(1, exponent));
}

bool ec_place_points(ec_cloud *cloud, ec_point_distance distance, bool rescales, ec_error *error) {
    ec_arena arena = {0};
    double *values = EC_ARRAY(&arena, double, SAMPLED_POINTS);
    if (!ec_arena_ok(&arena, error)) {
        return false;
    }
    for (size_t feature = 0; rescales && feature < cloud->features; feature++) {
        divide_feature(cloud, feature, spread_of(cloud, feature, values));
    }
    for (size_t point = 0; distance == EC_POINTS_COSINE && point < cloud->count; point++) {
        keep_direction(ec_point_at(cloud, point), cloud->features);
    }
    centre_and_shrink(cloud, values);
    ec_arena_free(&arena);
    return true;
}
