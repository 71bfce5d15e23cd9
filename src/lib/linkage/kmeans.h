/* A spectral start that does not depend on a linkage. Where groups are faint, the tree's first
 * merges follow noise, while the directions of the points still show the groups plainly. */
#ifndef EC_LINKAGE_KMEANS_H
#define EC_LINKAGE_KMEANS_H

#include "linkage/distance.h"

/* The caller provides the labels; those of the rival may be NULL. */
typedef struct {
    ec_partition groups;
    ec_partition rival; /* if a gap that is in doubt were real; it has no groups if there is none */
} ec_directions;

/* Groups the first component's nodes by direction, in the dimensions before the widest gap among
 * the first `dimensions` eigenvalues. Other nodes stay alone. */
bool ec_group_by_direction(const ec_embedding *embedding, uint32_t dimensions, uint32_t seed,
                           ec_task *task, ec_directions *found, ec_error *error);

/* Likewise into somewhat more than `count` groups, in the dimensions that so many need. */
bool ec_group_into(const ec_embedding *embedding, uint32_t dimensions, uint32_t count,
                   uint32_t seed, ec_task *task, ec_partition *groups, ec_error *error);

enum {
    EC_GROUPED_DIMENSIONS = 8
};

/* As the first, in so many dimensions of a basis of its own, of the model's regularized operator.
 */
bool ec_embed_and_group(const ec_objective *model, bool is_approximate, uint32_t seed,
                        ec_task *task, ec_directions *found, ec_error *error);

#endif
