/* Points in JSON: arrays of numbers, or objects with numbers and such arrays. */
#ifndef EC_READ_POINTS_FROM_JSON_H
#define EC_READ_POINTS_FROM_JSON_H

#include "read/points/cloud.h"

ec_cloud_reader ec_read_json_points;

#endif
