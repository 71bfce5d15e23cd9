/* One search of a network: a first cycle from single nodes, another from each start, and more from
 * the best of those while they pay. */
#ifndef EC_SEARCH_RESTARTS_ITERATED_SEARCH_H
#define EC_SEARCH_RESTARTS_ITERATED_SEARCH_H

#include "search/leiden/iteration.h"

typedef struct {
    ec_leiden_plan iteration;
    unsigned max_iterations;
    unsigned max_plain_iterations; /* where little weight lies between communities */
    unsigned max_noisy_iterations; /* where they are hardly above noise */
    unsigned extra_iterations;     /* in each case */
    /* Of a cycle that another is to follow, as a share of the value, or of what that lacks to 1. */
    double min_gain;
    unsigned max_crossovers;      /* with fresh partitions, which take a cycle each */
    unsigned annealed_iterations; /* after the first, where communities are weak */
    unsigned annealing_passes;
} ec_iterated_search_plan;

typedef struct {
    ec_search *search;
    const ec_objective *objective;
    const ec_iterated_search_plan *plan;
    ec_partition *best; /* measured; its communities may not be connected */
    ec_partition trial;
    ec_partition partner;
    double noise; /* about the value that a random graph like this would reach */
} ec_iterated_search;

/* The caller provides the labels of *best. Its other room goes with the search's. */
bool ec_iterated_search_init(ec_iterated_search *iterated, ec_search *search,
                             const ec_objective *objective, const ec_iterated_search_plan *plan,
                             ec_partition *best, ec_error *error);

/* One of these two begins it. The second takes the labels that *best has. */
bool ec_iterated_search_from_singletons(ec_iterated_search *iterated, ec_error *error);
bool ec_iterated_search_resume(ec_iterated_search *iterated, ec_error *error);

/* Whether its best is hardly above noise. */
bool ec_iterated_search_is_near_noise(const ec_iterated_search *iterated);

bool ec_iterated_search_try_start(ec_iterated_search *iterated, const ec_partition *start,
                                  ec_error *error);
bool ec_iterated_search_improve(ec_iterated_search *iterated, ec_error *error);

#endif
