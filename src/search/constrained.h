/* The search for the best partition with a given number of communities, or with sizes within
 * limits. Its communities are connected. */
#ifndef EC_SEARCH_CONSTRAINED_H
#define EC_SEARCH_CONSTRAINED_H

#include "search/cycle.h"
#include "search/team.h"

enum {
    EC_MAX_CONSTRAINED_STARTS = 16
};

typedef struct {
    const ec_partition *partition; /* NULL for single nodes */
    double scale; /* if set, it is first improved freely at this times the resolution */
} ec_constrained_start;

typedef struct {
    uint32_t count; /* or 0; at least that of the components */
    ec_limits limits;
    ec_cycle_plan cycle;
    unsigned kick_passes;
} ec_constraints;

/* A whole component may be smaller than min_size. Fails with EC_INVALID if no start leads to such a
 * partition. The caller provides the labels of *best, which may be a start's. */
bool ec_constrained_search(ec_team *team, const ec_constrained_start *starts, size_t start_count,
                           ec_constraints wanted, ec_partition *best, ec_error *error);

#endif
