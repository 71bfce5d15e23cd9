/* Turns distances into edge weights, by local scaling (after Zelnik-Manor and Perona 2004). A
 * distance d between nodes i and j becomes
 *
 *     1 / (1 + d^2 / (s_i s_j))^2
 *
 * where s_i is a typical distance from i to its neighbours. So the weights depend neither on the
 * unit of distance nor on how dense a group is. */
#ifndef EC_READ_DISTANCES_H
#define EC_READ_DISTANCES_H

#include "read/reader.h"

/* Stands for an infinite distance, since the builder takes only finite weights. Edges with a
 * negative distance are removed by ec_convert_distances. */
#define EC_NO_ROUTE (-1.0)

/* Returns a node's scale s, given its distances in ascending order. Zeros are ignored, and the
 * result is 0 if all are zero.
 *
 * The scale is the `rank`-th shortest distance, counting from 1. But if there is a wide gap
 * between the near distances and the far ones, it is the geometric mean of the two sides of the
 * widest gap: for 1, 1, 2, 8, 9 it is sqrt(2 * 8). */
double ec_local_scale(const double *distances, size_t count, size_t rank);

/* Returns the weight for a distance between two nodes with the given scales, by the formula
 * above. It is at most 1 and always positive. */
double ec_distance_to_weight(double distance, double scale, double other_scale);

/* With weight_type=distance, removes the edges that stand for "no route", replaces the other
 * distances by weights, and makes duplicates=max the default. Otherwise does nothing. Fails only
 * if memory runs out. */
bool ec_convert_distances(ec_reader *reader, ec_error *error);

/* Warns if weight_type was not given and the weights look like distances, by their name or by
 * their values. */
void ec_warn_if_like_distances(const ec_reader *reader);

/* Whether a column with this name, such as "length" or "cost", probably holds distances. */
bool ec_is_distance_name(ec_text name);

#endif
