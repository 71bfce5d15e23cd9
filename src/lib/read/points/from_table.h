/* Points in delimited text, a row each. */
#ifndef EC_READ_POINTS_FROM_TABLE_H
#define EC_READ_POINTS_FROM_TABLE_H

#include "read/points/cloud.h"

ec_cloud_reader ec_read_table_points;

#endif
