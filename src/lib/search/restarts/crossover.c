#include "search/restarts/crossover.h"

#include "search/leiden/aggregation.h"
#include "search/leiden/connected_parts.h"
#include "search/restarts/perturbation.h"

enum {
    ITERATIONS = 2
};

bool ec_cross_partitions(ec_search *search, const ec_level *level, const ec_crossover *crossing,
                         const ec_leiden_plan *plan, uint32_t *child, ec_error *error) {
    ec_coarse_level *core = &search->core;
    ec_partition groups = {.label = child};
    const uint32_t *inherited = crossing->takes_after_first ? crossing->parents[0] : NULL;
    bool ok = ec_common_connected_parts(search, level, crossing->parents, crossing->parent_count,
                                        &groups, error) &&
              ec_aggregate(search, level, &groups, inherited, core, error) &&
              ec_run_leiden(search, &core->level, core->label, plan, ITERATIONS, error) &&
              ec_try_perturbations(search, &core->level, core->label, crossing->perturbation_passes,
                                   error);
    if (ok) {
        ec_lift_labels(core->label, child, level->node_count, child);
    }
    return ok;
}
