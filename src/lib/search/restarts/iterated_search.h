/* One search of a network: a first cycle from single nodes, another from each start, and more from
 * the best of those while they pay. */
#ifndef EC_SEARCH_RESTARTS_ITERATED_SEARCH_H
#define EC_SEARCH_RESTARTS_ITERATED_SEARCH_H

#include "search/leiden/iteration.h"

typedef struct {
    ec_cycle_plan cycle;
    unsigned most_cycles;
    unsigned most_plain_cycles; /* where little weight lies between communities */
    unsigned most_noisy_cycles; /* where they are hardly above noise */
    unsigned extra_cycles;      /* in each case */
    /* Of a cycle that another is to follow, as a share of the value, or of what that lacks to 1. */
    double least_gain;
    unsigned most_crossings;  /* with fresh partitions, which take a cycle each */
    unsigned annealed_cycles; /* after the first, where communities are weak */
    unsigned annealing_passes;
} ec_chain_plan;

typedef struct {
    ec_search *search;
    const ec_objective *objective;
    const ec_chain_plan *plan;
    ec_partition *best; /* measured; its communities may not be connected */
    ec_partition trial;
    ec_partition partner;
    double noise; /* about the value that a random graph like this would reach */
} ec_chain;

/* The caller provides the labels of *best. Its other room goes with the search's. */
bool ec_chain_init(ec_chain *chain, ec_search *search, const ec_objective *objective,
                   const ec_chain_plan *plan, ec_partition *best, ec_error *error);

/* One of these two begins it. The second takes the labels that *best has. */
bool ec_chain_start_afresh(ec_chain *chain, ec_error *error);
bool ec_chain_resume(ec_chain *chain, ec_error *error);

/* Whether its best is hardly above noise. */
bool ec_chain_is_noisy(const ec_chain *chain);

bool ec_chain_try_start(ec_chain *chain, const ec_partition *start, ec_error *error);
bool ec_chain_improve(ec_chain *chain, ec_error *error);

#endif
