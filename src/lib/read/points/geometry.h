/* Puts points where the straight line between two is the distance that was asked for. */
#ifndef EC_READ_POINTS_GEOMETRY_H
#define EC_READ_POINTS_GEOMETRY_H

#include "read/points/cloud.h"

/* It also centres them, and brings them within 1 of the origin. */
bool ec_place_points(ec_cloud *cloud, ec_point_distance distance, bool rescales, ec_error *error);

#endif
