/* A repair heuristic, which tries to make any partition feasible (see constraints.h). Each round:
 *
 *   1. splits communities into their connected parts;
 *   2. merges and splits communities to reach the count (agglomeration/merging.h, shifting.h);
 *   3. groups whole components, if there are still too many communities (component_grouping.h);
 *   4. corrects sizes, by a Leiden iteration or by shifting nodes along a path of communities.
 *
 * On a signed graph, merging and then rebalance.h replace steps 2 to 4. */
#ifndef EC_SEARCH_CONSTRAINTS_REPAIR_H
#define EC_SEARCH_CONSTRAINTS_REPAIR_H

#include "search/constraints/constraints.h"
#include "search/constraints/shifting.h"
#include "search/leiden/iteration.h"

/* After ec_repairer_init, the caller sets min_work, max_work and attached_count. Step 2 aims for
 * the required count plus attached_count, and a round in which step 3 fails lowers attached_count
 * by one. */
typedef struct {
    const ec_constraints *constraints;
    const ec_leiden_plan *iteration;
    ec_shifter shifter;
    double min_work;         /* the search's work below which a stalled repair goes on */
    double max_work;         /* the search's work at which the repair gives up */
    uint32_t attached_count; /* how many whole components are to join other communities */
    double violation; /* the total size violation, in nodes, before step 4 of the last round */
    double violation_at_last_leiden; /* the violation when step 4 last used a Leiden iteration */
    double lowest_violation;         /* that the last repair was left with after any failed round */
    ec_connected_part *parts;
    bool *is_attached;  /* for each node: it is in a component that has joined another community */
    uint32_t *distance; /* from each community to one that can give or take nodes */
    uint32_t *queue;    /* of the breadth-first search for those distances */
    ec_heap splits;     /* communities, in the order in which they should be split */
    ec_arena arena;
} ec_repairer;

/* Prepares a repairer that works with `search`. Returns false if memory runs out. The caller frees
 * repairer->arena in either case. */
bool ec_repairer_init(ec_repairer *repairer, ec_search *search, const ec_constraints *constraints,
                      const ec_leiden_plan *iteration, ec_error *error);

/* Repairs `partition` in place, and sets *is_feasible to whether that succeeded. No community may
 * hold two fixed groups at the start, and the caller must have set search->limits to those of the
 * constraints. If a count is given, it first makes `extra_splits` more communities than needed, so
 * that merging them back can undo other splits than those. On an unsigned graph with size limits, a
 * feasible partition is then improved by dividing pairs of communities anew. A feasible result is
 * measured. Overwrites search->caller_level and search->levels. Returns false if memory runs out,
 * or if the task is cancelled or times out. */
bool ec_repair(ec_repairer *repairer, ec_partition *partition, uint32_t extra_splits,
               bool *is_feasible, ec_error *error);

#endif
