/* The search for the best answer to a steered job. From each start it goes by turns through cycles,
 * whose moves keep the limits, and repairs, which restore what those cannot. */
#ifndef EC_SEARCH_CONSTRAINTS_CONSTRAINED_SEARCH_H
#define EC_SEARCH_CONSTRAINTS_CONSTRAINED_SEARCH_H

#include "search/constraints/constraints.h"
#include "search/leiden/iteration.h"
#include "search/restarts/parallel_searches.h"

enum {
    EC_MAX_CONSTRAINED_STARTS = 16
};

typedef struct {
    const ec_partition *partition; /* NULL for single nodes; no community has two anchors */
    double scale; /* if set, it is first improved at this times the resolution, with any count */
} ec_constrained_start;

typedef struct {
    ec_constrained_start starts[EC_MAX_CONSTRAINED_STARTS];
    size_t start_count;
    uint32_t free_count; /* of the communities that there are without constraints */
    ec_leiden_plan iteration;
    unsigned perturbation_passes;
    unsigned repeats; /* in which half of the runs start from the best so far */
} ec_constrained_plan;

/* Each replaces *best by what it finds, if that is an answer and is better. *best has no
 * communities while there is none. */
bool ec_keep_if_feasible_and_better(ec_search *search, const ec_constraints *wanted,
                                    ec_partition *partition, ec_partition *best, ec_error *error);
bool ec_constrained_search(ec_parallel_searches *parallel, const ec_constraints *wanted,
                           const ec_constrained_plan *plan, ec_partition *best, ec_error *error);

#endif
