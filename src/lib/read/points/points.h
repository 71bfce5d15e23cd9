/* input_format=points: rows of features become a graph of nearest neighbours. */
#ifndef EC_READ_POINTS_POINTS_H
#define EC_READ_POINTS_POINTS_H

#include "read/points/cloud.h"

/* From a table, JSON or an array. The caller frees *cloud, whatever the outcome. */
ec_cloud_reader ec_read_cloud;

#endif
