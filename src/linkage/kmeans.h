/* A spectral start that does not depend on a linkage. Where groups are faint, the tree's first
 * merges follow noise, while the directions of the points still show the groups plainly. */
#ifndef EC_LINKAGE_KMEANS_H
#define EC_LINKAGE_KMEANS_H

#include "graph/partition.h"
#include "linkage/distance.h"

/* Groups the largest component's nodes by direction, in the dimensions before the widest gap among
 * the first `dimensions` eigenvalues. With a `count`, into about so many groups, in the dimensions
 * that those need. Other nodes stay alone. The caller provides the labels. */
bool ec_group_by_direction(const ec_embedding *embedding, uint32_t dimensions, uint32_t count,
                           uint32_t seed, ec_task *task, ec_partition *groups, ec_error *error);

enum {
    EC_GROUPED_DIMENSIONS = 8
};

/* The same, in so many dimensions of a basis of its own, of the regularized Laplacian. */
bool ec_embed_and_group(const ec_network *network, bool is_rough, uint32_t seed, ec_task *task,
                        ec_partition *groups, ec_error *error);

#endif
