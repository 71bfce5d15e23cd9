#include "multilevel/cycle.h"

#include "graph/partition.h"
#include "graph/union_find.h"
#include "multilevel/contraction.h"
#include "multilevel/pieces.h"
#include "refine/leiden.h"

#define DROPPED_SHARE 0.7
#define PARTS_GAIN 1e-3

enum {
    PARTS_PASSES = 5, /* with more, one group's part may flood another */
    DEEPEST = 40,
    STALLED_PIECE = 3, /* nodes, on average; larger ones may be whole groups */
    FEWER_ARCS = 4,    /* times, for a level to be repeated */
    FEWER_NODES = 32
};

static void copy_level(const ec_large_level *level, ec_level *copy) {
    copy->node_count = level->node_count;
    copy->size = NULL;
    for (uint32_t node = 0, kept = 0; node < level->node_count; node++) {
        for (uint32_t arc = level->start[node]; arc < level->end[node]; arc++) {
            ec_set_arc(copy, kept++, level->neighbor[arc], ec_weight_at(level, arc));
        }
        copy->start[node + 1] = kept;
        copy->strength[node] = level->strength[node];
    }
}

static bool search_small(ec_shared_space *space, const ec_large_level *level, uint32_t *label,
                         unsigned iterations, ec_error *error) {
    ec_arena arena = {0};
    ec_workspace own;
    ec_workspace_init(&own, level->node_count, level->arc_count, space->task, &arena);
    ec_level copy = ec_level_allocate(level->node_count, level->arc_count, &arena);
    own.penalty = space->penalty;
    own.limits.least_gain = space->least_gain;
    own.random = (ec_random){ec_random_bits(&space->random)};
    bool ok = ec_arena_ok(&arena, error);
    if (ok) {
        copy_level(level, &copy);
        ec_leiden(&own, &copy, label, iterations);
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
    bool is_settled;        /* its nodes have just moved */
    uint32_t repeated_arcs; /* of the last level that was repeated */
    uint32_t repeated_nodes;
    ec_arena *rows; /* the level's, unless it is repeated */
} position;

/* A dense level of few nodes is cheap for its arcs. */
static bool is_worth_repeating(const cycle *run, position at, const ec_large_level *level) {
    return level->arc_count > run->plan->small_arcs &&
           (level->arc_count <= at.repeated_arcs / FEWER_ARCS ||
            level->node_count < at.repeated_nodes / FEWER_NODES);
}

static position position_below(position at, const ec_large_level *level, const ec_coarser *step,
                               bool repeats) {
    return (position){at.depth + 1,
                      step->is_stalled &&
                          step->level.node_count > level->node_count / STALLED_PIECE,
                      .repeated_arcs = repeats ? step->level.arc_count : at.repeated_arcs,
                      .repeated_nodes = repeats ? step->level.node_count : at.repeated_nodes};
}

/* Larger than pieces, and as true to any groups that a community holds. */
static bool find_parts(const cycle *run, const ec_large_level *level, const uint32_t *label,
                       uint32_t *part, ec_error *error) {
    ec_fill_identity(part, level->node_count);
    return ec_move_nodes(run->space, level, part, (ec_move_rule){PARTS_PASSES, PARTS_GAIN, label},
                         error);
}

// NOLINTNEXTLINE(misc-no-recursion): DEEPEST bounds it
static bool run_level(const cycle *run, const ec_large_level *level, uint32_t *label, position at,
                      ec_error *error) {
    ec_shared_space *space = run->space;
    const ec_cycle_plan *plan = run->plan;
    if (level->arc_count <= plan->small_arcs) {
        return search_small(space, level, label, plan->small_iterations, error);
    }
    ec_coarser step = {0};
    step.node_of = EC_ARRAY(&step.arena, uint32_t, level->node_count);
    bool ok =
        ec_arena_ok(&step.arena, error) &&
        (at.is_settled ||
         ec_move_nodes(space, level, label, at.is_stalled ? plan->up : plan->down, error)) &&
        (at.is_stalled ? find_parts(run, level, label, step.node_of, error)
                       : ec_form_pieces(space, level, label, false, step.node_of, NULL, error)) &&
        ec_step_down(space, level, label, &step, error);
    bool goes_on = ok && step.level.node_count > 0 && at.depth < DEEPEST;
    /* A stack of levels that hardly shrink would take several times the graph's memory. */
    bool is_dropped = goes_on && at.rows && step.level.arc_count > DROPPED_SHARE * level->arc_count;
    if (is_dropped) {
        ec_arena_free(at.rows);
    }
    if (goes_on) {
        bool repeats = is_worth_repeating(run, at, &step.level);
        position below = position_below(at, level, &step, repeats);
        for (unsigned left = repeats ? plan->repeats : 1; ok && left > 0; left--) {
            below.rows = repeats ? NULL : &step.rows;
            ok = run_level(run, &step.level, step.label, below, error);
            below.is_settled = true;
        }
        ec_lift_labels(&step, level->node_count, label);
    }
    ec_coarser_free(&step);
    return ok && (!goes_on || is_dropped || ec_move_nodes(space, level, label, plan->up, error));
}

bool ec_run_cycle(ec_shared_space *space, const ec_large_level *level, uint32_t *label,
                  const ec_cycle_plan *plan, ec_error *error) {
    cycle run = {space, plan};
    return run_level(&run, level, label,
                     (position){.is_settled = true,
                                .repeated_arcs = level->arc_count,
                                .repeated_nodes = level->node_count},
                     error);
}
