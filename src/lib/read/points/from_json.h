/* Points in JSON: arrays of numbers, or objects with numbers and such arrays. */
#ifndef EC_READ_POINTS_FROM_JSON_H
#define EC_READ_POINTS_FROM_JSON_H

#include "read/points/cloud.h"

/* Reads a JSON document of points, as the table that json/rows.h makes of it. */
ec_cloud_reader ec_read_json_points;

#endif
