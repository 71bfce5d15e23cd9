/* Points in delimited text, a row each. */
#ifndef EC_READ_POINTS_FROM_TABLE_H
#define EC_READ_POINTS_FROM_TABLE_H

#include "read/points/cloud.h"

/* Reads each row as a point. Fails if a feature is missing or an id is repeated. */
ec_cloud_reader ec_read_table_points;

#endif
