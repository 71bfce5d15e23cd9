/* The steps of input_format=points, which turns rows of features into a k-nearest-neighbour
 * graph: read the points, normalise them, and find each one's neighbours. */
#ifndef EC_READ_POINTS_POINTS_H
#define EC_READ_POINTS_POINTS_H

#include "read/points/cloud.h"

/* Reads the points from a table, JSON or a NumPy array, whichever the file is. The caller frees
 * *cloud, even after a failure. */
ec_cloud_reader ec_read_cloud;

/* Transforms the points in place, so that Euclidean distance between them serves as the distance
 * that was asked for. With `rescales`, each feature is divided by its spread. For the cosine
 * distance, each point is scaled to length 1. Then the cloud is centred, and scaled so that every
 * feature lies between -1 and 1. Fails if memory runs out or the reservation's checkpoint fails. */
bool ec_normalize_points(ec_cloud *cloud, ec_point_distance distance, bool rescales,
                         const ec_reservation *reservation, ec_error *error);

/* The nearest neighbours of all points. Both arrays have `per_point` entries for each point,
 * nearest first. At equal distances, the point with the lower number comes first. */
typedef struct {
    size_t per_point;
    uint32_t *point;
    double *distance;
} ec_neighbors;

/* Finds each point's exact nearest neighbours, in memory that is linear in the number of points.
 * The caller sets found->per_point, which must be less than the number of points, and allocates
 * both arrays. No feature may be far above 1 in magnitude, which ec_normalize_points ensures. Fails
 * if memory runs out or the reservation's checkpoint fails. */
bool ec_find_neighbors(const ec_cloud *cloud, ec_thread_pool *pool,
                       const ec_reservation *reservation, ec_neighbors *found, ec_error *error);

/* Returns the working memory of ec_find_neighbors, not counting the caller's arrays. */
size_t ec_neighbor_search_bytes(const ec_cloud *cloud, size_t threads);

#endif
