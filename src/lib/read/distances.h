/* Distances, as strengths: 1 / (1 + d^2 / (s_i s_j))^2, where each node has a scale s of its own
 * (after Zelnik-Manor and Perona 2004). So the unit has no say, nor how dense a group is. */
#ifndef EC_READ_DISTANCES_H
#define EC_READ_DISTANCES_H

#include "read/reader.h"

#define EC_NO_ROUTE (-1.0)

/* A node's distances are in rising order. Its scale is the one of that rank among those above 0, or
 * lies in a wide gap between its near ones and its far ones. It is 0 if all are. */
double ec_local_scale(const double *distances, size_t count, size_t rank);
double ec_closeness(double distance, double scale, double other_scale);

/* Applies weight_type. */
bool ec_settle_distances(ec_reader *reader, ec_error *error);

/* Warns if the weights look like distances, by their name or by their values. */
void ec_doubt_strengths(const ec_reader *reader);
bool ec_names_distance(ec_text name);

#endif
