/* The search for the partition of highest modularity: refines many starts, then recombines them. */
#ifndef EC_REFINE_ENSEMBLE_H
#define EC_REFINE_ENSEMBLE_H

#include "refine/refiner.h"

enum {
    EC_MAX_POPULATION = 64
};

/* All in counts of work, never in seconds, so that results repeat. */
typedef struct {
    unsigned population;
    unsigned start_iterations;
    unsigned generation_size;     /* children made at once */
    double work;                  /* for all the children */
    unsigned local_search_passes; /* for each child, in passes over the graph that its parents agree
                                     on */
} ec_effort;

/* Refines the given starts, and singletons for the rest of the population. *best, whose labels the
 * caller provides, has connected communities. */
bool ec_ensemble_search(ec_refiner *refiner, const ec_partition *starts, size_t start_count,
                        double resolution, ec_effort effort, ec_partition *best, ec_error *error);

#endif
