/* Starting partitions for the search, from spherical k-means on the embedding. Where communities
 * are faint, a linkage's first merges follow noise, while the directions of the points still show
 * the communities clearly.
 *
 * Only the first (largest) component is clustered; every other node gets a group of its own. The
 * caller provides the partitions' labels. The functions fail if the task is stopped. */
#ifndef EC_LINKAGE_KMEANS_H
#define EC_LINKAGE_KMEANS_H

#include "linkage/distance.h"

/* The result of grouping the points by direction. */
typedef struct {
    ec_partition groups;
    /* The grouping if a doubtful eigengap is real. Its count is 0 if there is no such gap, or if
     * the caller leaves its labels NULL. */
    ec_partition alternative;
} ec_kmeans_starts;

/* Groups the nodes, choosing the number of groups by the eigengap heuristic. If there is a clear
 * gap after eigenvalue d among the first `dimensions`, it makes up to d + 1 groups in d dimensions.
 * Otherwise it uses all the dimensions, up to 32, and makes up to twice that many groups plus
 * two. */
bool ec_group_by_direction(const ec_embedding *embedding, uint32_t dimensions, uint32_t seed,
                           ec_task *task, ec_kmeans_starts *found, ec_error *error);

/* Groups the nodes into about 1.5 * count groups, using the first count - 1 dimensions but no more
 * than `dimensions`. It makes at most 66 groups, in at most 32 dimensions. */
bool ec_group_into(const ec_embedding *embedding, uint32_t dimensions, uint32_t count,
                   uint32_t seed, ec_task *task, ec_partition *groups, ec_error *error);

enum {
    EC_GROUPED_DIMENSIONS = 8 /* the dimensions that ec_embed_and_group computes */
};

/* Computes a temporary basis of the model's regularized operator, and calls ec_group_by_direction
 * on it. Also fails if memory runs out or no eigensolver converges. */
bool ec_embed_and_group(const ec_objective *model, bool is_approximate, uint32_t seed,
                        ec_task *task, ec_kmeans_starts *found, ec_error *error);

#endif
