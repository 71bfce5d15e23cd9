/* Each point's nearest neighbours, exactly, and in memory that grows only with their number. */
#ifndef EC_READ_POINTS_NEIGHBORS_H
#define EC_READ_POINTS_NEIGHBORS_H

#include "read/points/cloud.h"

typedef struct {
    size_t each;
    uint32_t *point;  /* `each` for each point, nearest first; of equals, the earlier */
    double *distance; /* likewise */
} ec_neighbors;

/* There are more points than `each`, and no feature is far above 1. The arrays are the caller's. */
bool ec_find_neighbors(const ec_cloud *cloud, ec_thread_pool *pool, ec_neighbors *found,
                       ec_error *error);

/* What it takes beyond those. */
size_t ec_neighbor_search_bytes(const ec_cloud *cloud, size_t threads);

#endif
