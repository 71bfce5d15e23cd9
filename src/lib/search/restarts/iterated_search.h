/* The main search of a network: Leiden iterations, each starting from the best partition so far.
 *
 * The Leiden paper iterates in the same way, until the partition no longer changes. We stop
 * when the gain is small, and add other starts (stars, and the caller's), crossover with a fresh
 * partition, and annealing. After ec_iterated_search_init, a caller uses:
 *
 *   1. ec_iterated_search_from_singletons or ec_iterated_search_resume, once;
 *   2. ec_iterated_search_try_start, for each other start that it has;
 *   3. ec_iterated_search_improve. */
#ifndef EC_SEARCH_RESTARTS_ITERATED_SEARCH_H
#define EC_SEARCH_RESTARTS_ITERATED_SEARCH_H

#include "search/leiden/iteration.h"

/* The effort of ec_iterated_search_improve. The maximum numbers of iterations include the first
 * one, which is run before it. */
typedef struct {
    ec_leiden_plan iteration;
    unsigned max_iterations;       /* unless communities are clear or near noise */
    unsigned max_clear_iterations; /* if little weight lies between communities */
    unsigned max_noisy_iterations; /* if the partition is hardly better than a random graph's */
    unsigned extra_iterations;     /* added to whichever maximum applies */
    /* The search stops after an iteration whose gain in value is at most
     * min_gain * min(|value|, 1 - value), or a tenth of that if the number of communities rose. A
     * loss beyond that bound does not stop it after crossover or annealing. */
    double min_gain;
    unsigned max_crossovers;      /* with a fresh partition; each uses up two iterations */
    unsigned annealed_iterations; /* how many begin with annealing, if communities are weak */
    unsigned annealing_passes;    /* in each annealed iteration */
} ec_iterated_search_plan;

typedef struct {
    ec_search *search;
    const ec_objective *objective;
    const ec_iterated_search_plan *plan;
    ec_partition *best;   /* measured; its communities may be disconnected */
    ec_partition trial;   /* the partition being worked on */
    ec_partition partner; /* the fresh parent of a crossover */
    double noise; /* about the value that a random graph with the same degrees would reach */
} ec_iterated_search;

/* Prepares an iterated search whose result goes to *best, for which the caller provides the label
 * array. Its other arrays are freed with `search`. Returns false if memory runs out. */
bool ec_iterated_search_init(ec_iterated_search *iterated, ec_search *search,
                             const ec_objective *objective, const ec_iterated_search_plan *plan,
                             ec_partition *best, ec_error *error);

/* Begins the search: sets *best to the result of one Leiden iteration from singletons, or to a
 * start from stars where local moving gains little, the search has no limits, and the stars give a
 * value clearly above noise. Returns false if memory runs out, or if the task is cancelled or times
 * out. */
bool ec_iterated_search_from_singletons(ec_iterated_search *iterated, ec_error *error);

/* Begins the search from the labels that *best already has: runs local moving on them, and measures
 * the result. Returns false if the task is cancelled or times out. */
bool ec_iterated_search_resume(ec_iterated_search *iterated, ec_error *error);

/* Whether *best is hardly better than what a random graph would reach. */
bool ec_iterated_search_is_near_noise(const ec_iterated_search *iterated);

/* Runs one Leiden iteration from `start`, and replaces *best if the result is better. Gives up
 * early if `start` is still far behind after local moving. Returns false if memory runs out, or if
 * the task is cancelled or times out. */
bool ec_iterated_search_try_start(ec_iterated_search *iterated, const ec_partition *start,
                                  ec_error *error);

/* Runs further iterations from *best, with crossover and annealing as the plan allows, until the
 * gain is small or the plan's maximum is reached. *best never gets worse. Returns false if memory
 * runs out, or if the task is cancelled or times out. */
bool ec_iterated_search_improve(ec_iterated_search *iterated, ec_error *error);

#endif
