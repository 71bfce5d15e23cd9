/* Defines when a partition is feasible under the user's constraints. The Leiden paper has none.
 *
 * In a feasible partition, the number of communities is the one given, if any. Each community keeps
 * the size limits, holds at most one fixed group, and is connected. But if a number is given, a
 * community may also hold whole components of the graph, so that tiny components do not use the
 * number up. On a signed graph, any set of nodes counts as connected. */
#ifndef EC_SEARCH_CONSTRAINTS_CONSTRAINTS_H
#define EC_SEARCH_CONSTRAINTS_CONSTRAINTS_H

#include "search/search.h"

typedef struct {
    const ec_objective *objective;
    uint32_t count; /* the required number of communities, or 0 for any */
    ec_limits limits;
    bool exempts_small_components; /* a component that is a community by itself may be below
                                      min_size */
    const uint32_t *component_of;  /* each node's component */
} ec_constraints;

/* A connected part of a community. */
typedef struct {
    uint32_t node; /* its lowest node */
    uint32_t node_count;
    uint32_t size;     /* as limits.h counts it */
    bool is_component; /* it is a whole component of the graph */
} ec_connected_part;

/* Fills one entry of `parts` for each community of a partition whose communities are connected. */
void ec_describe_connected_parts(const ec_constraints *constraints, const ec_partition *partition,
                                 ec_connected_part *parts);

/* Sets *is_feasible to whether the partition, which is numbered from 0, meets the constraints.
 * `parts` is scratch space with one entry for each node. Overwrites the search's community sizes
 * and `subcommunity`. Returns false if memory runs out, or if the task is cancelled or times
 * out. */
bool ec_check_constraints(ec_search *search, const ec_constraints *constraints,
                          const ec_partition *partition, ec_connected_part *parts,
                          bool *is_feasible, ec_error *error);

/* Whether `found` should replace `best`. Both are measured, except that a `best` with a count of 0
 * means that no feasible partition is known yet. */
static inline bool ec_beats_best(const ec_objective *objective, const ec_partition *found,
                                 const ec_partition *best) {
    return best->count == 0 ||
           ec_rounded_value(objective, found) > ec_rounded_value(objective, best);
}

#endif
