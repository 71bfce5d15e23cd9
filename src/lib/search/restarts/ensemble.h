/* A memetic algorithm around Leiden, which the Leiden paper does not have: a population of
 * partitions from many Leiden runs, improved in generations by crossover (see crossover.h).
 *
 * A child replaces the most similar member that is no better than it, which keeps the population
 * diverse. A generation's children are made in parallel, while the members are only read. They then
 * enter in a fixed order, so the result does not depend on the number of threads. */
#ifndef EC_SEARCH_RESTARTS_ENSEMBLE_H
#define EC_SEARCH_RESTARTS_ENSEMBLE_H

#include "search/leiden/iteration.h"
#include "search/restarts/parallel_searches.h"

enum {
    EC_MAX_POPULATION = 64
};

/* The effort of an ensemble. Work counts visits to an arc or a node, and a pass is one visit to
 * each. */
typedef struct {
    ec_leiden_plan iteration;
    double work; /* in all; clamped to between min_passes and max_passes passes */
    double min_passes;
    double max_passes;
    double share_of_starts; /* the share of the work that makes the first population */
    unsigned min_members;
    unsigned max_members;         /* at most EC_MAX_POPULATION */
    unsigned start_iterations;    /* of Leiden, for each first member */
    unsigned generation_size;     /* children made at once; at most EC_MAX_POPULATION */
    unsigned perturbation_passes; /* for each child, on the aggregate level of its crossover */
} ec_ensemble_budget;

/* Returns the work that the budget allows for a graph of this size. */
double ec_ensemble_work(const ec_ensemble_budget *budget, const ec_graph_summary *size);

/* Returns the population size that the budget allows for a graph of this size, but at least
 * min_members. If it is 0, the ensemble must not be run. */
unsigned ec_ensemble_members(const ec_ensemble_budget *budget, const ec_graph_summary *size);

/* Runs the ensemble. The first members begin from `starts`, and the rest from singletons. The best
 * final member replaces *best, unless *best is a partition (its count is not 0) and is better.
 * Returns false if memory runs out, or if the task is cancelled or times out. */
bool ec_run_ensemble(ec_parallel_searches *parallel, const ec_partition *starts, size_t start_count,
                     const ec_ensemble_budget *budget, ec_partition *best, ec_error *error);

#endif
