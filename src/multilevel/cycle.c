#include "multilevel/cycle.h"

#include "graph/partition.h"
#include "graph/union_find.h"
#include "multilevel/contraction.h"
#include "multilevel/pieces.h"
#include "refine/leiden.h"

/* Where there are few triangles, pieces are mere pairs and a level keeps nearly all its arcs. */
#define STALLED_SHARE 0.8
#define PARTS_GAIN 1e-3

enum {
    PARTS_PASSES = 5, /* with more, one group's part may flood another */
    DEEPEST = 40,
    REPEAT_BELOW = 4
};

static uint32_t arcs_of(const ec_level *level) {
    return level->start[level->node_count];
}

bool ec_step_down(ec_shared_space *space, const ec_level *fine, const uint32_t *label,
                  ec_coarser *step, ec_error *error) {
    uint32_t count = ec_renumber(step->node_of, fine->node_count, fine->node_count, space->scratch);
    uint32_t linked = 0;
    for (uint32_t node = 0; node < fine->node_count; node++) {
        linked += ec_degree(fine, node) > 0;
    }
    if (fine->node_count - count <= linked / 20) {
        return true;
    }
    step->label = EC_ARRAY(&step->arena, uint32_t, count);
    if (!ec_contract_level(space, fine, step->node_of, count, &step->arena, &step->level, error)) {
        return false;
    }
    for (uint32_t node = 0; node < fine->node_count; node++) {
        step->label[step->node_of[node]] = label[node];
    }
    step->is_stalled = arcs_of(&step->level) > STALLED_SHARE * arcs_of(fine);
    return true;
}

static bool search_small(ec_shared_space *space, const ec_level *level, uint32_t *label,
                         unsigned iterations, ec_error *error) {
    ec_arena arena = {0};
    ec_workspace own;
    ec_workspace_init(&own, level->node_count, arcs_of(level), space->task, &arena);
    own.penalty = space->penalty;
    own.limits.least_gain = space->least_gain;
    own.random = (ec_random){ec_random_bits(&space->random)};
    bool ok = ec_arena_ok(&arena, error);
    if (ok) {
        ec_leiden(&own, level, label, iterations);
    }
    ec_arena_free(&arena);
    return ok && ec_workspace_ok(&own, error);
}

typedef struct {
    ec_shared_space *space;
    const ec_cycle_plan *plan;
} cycle;

typedef struct {
    unsigned depth;
    bool is_stalled;
    uint32_t repeated_arcs; /* of the last level that was repeated */
} position;

/* Larger than pieces, and as true to any groups that a community holds. */
static bool find_parts(const cycle *run, const ec_level *level, const uint32_t *label,
                       uint32_t *part, ec_error *error) {
    ec_fill_identity(part, level->node_count);
    ec_set_all_due(run->space, level->node_count, true);
    return ec_move_nodes(run->space, level, part, (ec_move_rule){PARTS_PASSES, PARTS_GAIN, label},
                         error);
}

// NOLINTNEXTLINE(misc-no-recursion): DEEPEST bounds it
static bool run_level(const cycle *run, const ec_level *level, uint32_t *label, position at,
                      ec_error *error) {
    ec_shared_space *space = run->space;
    const ec_cycle_plan *plan = run->plan;
    if (arcs_of(level) <= plan->small_arcs) {
        return search_small(space, level, label, plan->small_iterations, error);
    }
    ec_coarser step = {0};
    step.node_of = EC_ARRAY(&step.arena, uint32_t, level->node_count);
    ec_set_all_due(space, level->node_count, true);
    bool ok =
        ec_arena_ok(&step.arena, error) &&
        ec_move_nodes(space, level, label, at.is_stalled ? plan->up : plan->down, error) &&
        (at.is_stalled ? find_parts(run, level, label, step.node_of, error)
                       : ec_form_pieces(space, level, label, false, step.node_of, NULL, error)) &&
        ec_step_down(space, level, label, &step, error);
    bool goes_on = ok && step.level.node_count > 0 && at.depth < DEEPEST;
    if (goes_on) {
        bool repeats = arcs_of(&step.level) <= at.repeated_arcs / REPEAT_BELOW &&
                       arcs_of(&step.level) > plan->small_arcs;
        position below = {at.depth + 1, step.is_stalled,
                          repeats ? arcs_of(&step.level) : at.repeated_arcs};
        ec_renumber(step.label, step.level.node_count, level->node_count, space->scratch);
        for (unsigned i = 0; ok && i < (repeats ? plan->repeats : 1); i++) {
            ok = run_level(run, &step.level, step.label, below, error);
        }
        for (uint32_t node = 0; node < level->node_count; node++) {
            label[node] = step.label[step.node_of[node]];
        }
    }
    ec_arena_free(&step.arena);
    ec_set_all_due(space, level->node_count, true);
    return ok && (!goes_on || ec_move_nodes(space, level, label, plan->up, error));
}

bool ec_run_cycle(ec_shared_space *space, const ec_level *level, uint32_t *label,
                  const ec_cycle_plan *plan, ec_error *error) {
    cycle run = {space, plan};
    return run_level(&run, level, label, (position){.repeated_arcs = arcs_of(level)}, error);
}
