#include "search/restarts/crossover.h"

#include "search/leiden/aggregation.h"
#include "search/leiden/connected_parts.h"
#include "search/restarts/perturbation.h"

enum {
    ITERATIONS = 2 /* of Leiden, on the aggregate level */
};

bool ec_cross_partitions(ec_search *search, const ec_level *level, const ec_crossover *crossover,
                         const ec_leiden_plan *plan, uint32_t *child, ec_error *error) {
    ec_coarse_level *coarse = &search->caller_level;
    ec_partition groups = {.label = child};
    const uint32_t *inherited = crossover->starts_from_first_parent ? crossover->parents[0] : NULL;
    bool ok = ec_common_connected_parts(search, level, crossover->parents, crossover->parent_count,
                                        &groups, error) &&
              ec_aggregate(search, level, &groups, inherited, coarse, error) &&
              ec_run_leiden(search, &coarse->level, coarse->label, plan, ITERATIONS, error) &&
              ec_try_perturbations(search, &coarse->level, coarse->label,
                                   crossover->perturbation_passes, error);
    if (ok) {
        ec_lift_labels(coarse->label, child, level->node_count, child);
    }
    return ok;
}
