#include "search/restarts/crossover.h"

#include "search/leiden/aggregation.h"
#include "search/restarts/perturbation.h"
#include "search/leiden/refinement.h"

enum {
    CYCLES = 2
};

bool ec_cross(ec_search *search, const ec_level *level, const ec_crossing *crossing,
              const ec_cycle_plan *plan, uint32_t *child, ec_error *error) {
    ec_coarse_level *core = &search->core;
    ec_partition groups = {.label = child};
    const uint32_t *inherited = crossing->takes_after_first ? crossing->parents[0] : NULL;
    bool ok = ec_common_pieces(search, level, crossing->parents, crossing->parent_count, &groups,
                               error) &&
              ec_contract(search, level, &groups, inherited, core, error) &&
              ec_run_cycles(search, &core->level, core->label, plan, CYCLES, error) &&
              ec_try_kicks(search, &core->level, core->label, crossing->kick_passes, error);
    if (ok) {
        ec_lift_labels(core->label, child, level->node_count, child);
    }
    return ok;
}
