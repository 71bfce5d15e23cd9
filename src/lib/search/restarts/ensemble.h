/* Many searches, from many starts, and then recombined. */
#ifndef EC_SEARCH_RESTARTS_ENSEMBLE_H
#define EC_SEARCH_RESTARTS_ENSEMBLE_H

#include "search/leiden/iteration.h"
#include "search/restarts/parallel_searches.h"

enum {
    EC_MAX_POPULATION = 64
};

/* Work counts visits to an arc or a node, and a pass is one to each. */
typedef struct {
    ec_leiden_plan iteration;
    double work; /* for any graph, within the next two bounds */
    double min_passes;
    double max_passes;
    double share_of_starts;
    unsigned min_members;
    unsigned max_members;
    unsigned start_iterations;
    unsigned generation_size;     /* children made at once */
    unsigned perturbation_passes; /* for each child, over the graph that its parents agree on */
} ec_ensemble_budget;

double ec_ensemble_work(const ec_ensemble_budget *budget, const ec_graph_summary *size);

/* How many that work buys. With none, there is no ensemble to run. */
unsigned ec_ensemble_members(const ec_ensemble_budget *budget, const ec_graph_summary *size);

/* Its members begin as the first starts, and as single nodes once those are used up. The fittest
 * replaces *best, unless that has communities and is better. */
bool ec_run_ensemble(ec_parallel_searches *parallel, const ec_partition *starts, size_t start_count,
                     const ec_ensemble_budget *budget, ec_partition *best, ec_error *error);

#endif
