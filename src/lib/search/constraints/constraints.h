/* What makes a partition an answer to a steered job.
 *
 * Its communities keep the limits on size, and none has two anchors. Each is connected. But where a
 * count is given, a community may also hold whole components, so that crumbs do not use it up.
 * With signs, any nodes count as connected. */
#ifndef EC_SEARCH_CONSTRAINTS_CONSTRAINTS_H
#define EC_SEARCH_CONSTRAINTS_CONSTRAINTS_H

#include "search/search.h"

typedef struct {
    const ec_objective *objective;
    uint32_t count; /* or 0 */
    ec_limits limits;
    bool spares_small; /* a whole component by itself may be below min_size */
    const uint32_t *component_of;
} ec_constraints;

/* A connected part of a community. */
typedef struct {
    uint32_t node; /* its first */
    uint32_t node_count;
    uint32_t size;
    bool is_whole; /* it is a component */
} ec_connected_part;

/* For a partition whose communities are connected. */
void ec_describe_connected_parts(const ec_constraints *wanted, const ec_partition *partition,
                                 ec_connected_part *pieces);

/* The partition is numbered from 0. `pieces` has room for one a node. */
bool ec_check_constraints(ec_search *search, const ec_constraints *wanted,
                          const ec_partition *partition, ec_connected_part *pieces, bool *hold,
                          ec_error *error);

/* Both are measured, unless `best` has no communities, as it has while there is no answer. */
static inline bool ec_beats_best(const ec_objective *objective, const ec_partition *found,
                                 const ec_partition *best) {
    return best->count == 0 || ec_score(objective, found) > ec_score(objective, best);
}

/* True if sizes alone show that there is no answer. */
bool ec_is_plainly_impossible(const ec_constraints *wanted);

#endif
