/* The crossover operator of a memetic search, which the Leiden paper does not have: makes a child
 * of several parent partitions. The connected groups on which all parents agree (known as core
 * groups in ensemble clustering) are aggregated. Leiden then runs on that small level, where it
 * moves exactly the parts on which the parents differ. */
#ifndef EC_SEARCH_RESTARTS_CROSSOVER_H
#define EC_SEARCH_RESTARTS_CROSSOVER_H

#include "search/leiden/iteration.h"

enum {
    EC_MAX_PARENTS = 4
};

typedef struct {
    const uint32_t *parents[EC_MAX_PARENTS]; /* the labels of each */
    size_t parent_count;
    /* The groups start in parents[0]'s communities, and not as singletons. */
    bool starts_from_first_parent;
    unsigned perturbation_passes; /* the budget for ec_try_perturbations on the aggregate level */
} ec_crossover;

/* Writes the child's labels to `child`, which must not be a parent's array. Overwrites
 * search->caller_level. The caller then improves the child on `level` itself, since no move here
 * can split a group. Returns false if memory runs out, or if the task is cancelled or times out. */
bool ec_cross_partitions(ec_search *search, const ec_level *level, const ec_crossover *crossover,
                         const ec_leiden_plan *plan, uint32_t *child, ec_error *error);

#endif
