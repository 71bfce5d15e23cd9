/* The search for the best feasible partition (see constraints.h), by a multi-start local search.
 * From each start it alternates Leiden iterations, whose moves respect the limits, with repairs
 * (see repair.h), which restore what moves cannot: connectedness, the count, and the remaining
 * sizes. */
#ifndef EC_SEARCH_CONSTRAINTS_CONSTRAINED_SEARCH_H
#define EC_SEARCH_CONSTRAINTS_CONSTRAINED_SEARCH_H

#include "search/constraints/constraints.h"
#include "search/leiden/iteration.h"
#include "search/restarts/parallel_searches.h"

enum {
    EC_MAX_CONSTRAINED_STARTS = 16
};

typedef struct {
    const ec_partition *partition; /* NULL for singletons; no community may hold two fixed groups */
    /* If not 0, Leiden first improves the start at this multiple of the resolution, ignoring the
     * count and min_size. */
    double scale;
} ec_constrained_start;

typedef struct {
    ec_constrained_start starts[EC_MAX_CONSTRAINED_STARTS];
    size_t start_count;
    /* The number of communities found without constraints. It only bounds the first guess of how
     * many whole components should join other communities. */
    uint32_t unconstrained_count;
    ec_leiden_plan iteration;
    unsigned perturbation_passes; /* the budget for ec_try_perturbations in each run */
    /* How many more times the starts are run. In these repeats, every other run starts from the
     * best partition so far instead. */
    unsigned repeats;
    unsigned spare_repeats; /* further repeats, made only while no feasible partition is known */
} ec_constrained_plan;

/* Renumbers `partition`, and if it is feasible, measures it and copies it to *best if it is better.
 * A *best with a count of 0 means that no feasible partition is known yet. Returns false if memory
 * runs out, or if the task is cancelled or times out. */
bool ec_keep_if_feasible_and_better(ec_search *search, const ec_constraints *constraints,
                                    ec_partition *partition, ec_partition *best, ec_error *error);

/* Runs the plan's starts in parallel, and replaces *best by the best feasible partition found, if
 * that is better. A *best with a count of 0 means that none is known, and stays so if none is
 * found. Until one is, the repeats share a budget of work, in proportion to the graph and to the
 * number of runs planned. Returns false if memory runs out, or if the task is cancelled or times
 * out. */
bool ec_constrained_search(ec_parallel_searches *parallel, const ec_constraints *constraints,
                           const ec_constrained_plan *plan, ec_partition *best, ec_error *error);

#endif
