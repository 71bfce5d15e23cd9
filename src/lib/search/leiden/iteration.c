#include "search/leiden/iteration.h"

#include "graph/union_find.h"
#include "search/leiden/aggregation.h"
#include "search/leiden/refinement.h"

/* A stack of levels that each keep this share of the arcs would take several times the graph's
 * memory. So their arcs are dropped on the way down, and their nodes stay put on the way up. */
#define DROPPED_SHARE 0.7

enum {
    STALLED_PIECE = 3,    /* nodes, on average; larger ones may be whole groups */
    FEWER_ARCS = 4,       /* times, for a level to be repeated */
    FEWER_NODES = 32,     /* likewise, since a dense level of few nodes is cheap for its arcs */
    MIN_DROPPED = 1 << 16 /* arcs */
};

typedef struct {
    const ec_level *level;
    uint32_t *label;
    uint32_t *piece;
    ec_coarse_level *droppable; /* its room, unless it is needed again */
    unsigned depth;
    bool has_stalled;
    bool has_just_moved;
    uint32_t repeated_arcs; /* of the last level that was repeated */
    uint32_t repeated_nodes;
} position;

/* Where pieces stall, parts take their place: the communities that moves find within each. With
 * more passes, one group's part may flood another. */
static bool split_communities(ec_search *search, const position *at, ec_error *error) {
    if (!at->has_stalled || search->has_signs) {
        return ec_refine_partition(search, at->level, at->label, false, at->piece, NULL, error);
    }
    ec_move_rule rule = {.max_passes = 5, .min_gain = 1e-3, .parent_community = at->label};
    ec_fill_identity(at->piece, at->level->node_count);
    return ec_move_nodes(search, at->level, at->piece, rule, NULL, error);
}

static position position_below(const position *at, ec_coarse_level *coarse) {
    const ec_level *level = &coarse->level;
    position below = *at;
    below.level = level;
    below.label = coarse->label;
    below.piece = coarse->piece;
    below.droppable = coarse;
    below.depth++;
    below.has_stalled = ec_has_stalled(at->level, level) &&
                        level->node_count > at->level->node_count / STALLED_PIECE;
    below.has_just_moved = false;
    if (level->arc_count <= at->repeated_arcs / FEWER_ARCS ||
        level->node_count < at->repeated_nodes / FEWER_NODES) {
        below.droppable = NULL;
        below.repeated_arcs = level->arc_count;
        below.repeated_nodes = level->node_count;
    }
    return below;
}

// NOLINTNEXTLINE(misc-no-recursion): EC_DEEPEST bounds it
static bool run_level(ec_search *search, const ec_leiden_plan *plan, const position *at,
                      ec_error *error) {
    const ec_level *level = at->level;
    ec_move_rule down = at->has_stalled ? plan->up : plan->down;
    if (!at->has_just_moved && !ec_move_nodes(search, level, at->label, down, NULL, error)) {
        return false;
    }
    if (at->depth == EC_DEEPEST || (level->arc_count == 0 && !search->has_signs)) {
        return true;
    }
    ec_coarse_level *coarse = &search->levels[at->depth];
    if (!split_communities(search, at, error) ||
        !ec_step_down(search, level, at->piece, at->label, coarse, error)) {
        return false;
    }
    if (coarse->level.node_count == 0) {
        return true;
    }
    bool drops = at->droppable && level->arc_count >= MIN_DROPPED &&
                 coarse->level.arc_count > DROPPED_SHARE * level->arc_count;
    if (drops) {
        ec_release_arcs(at->droppable);
    }
    position below = position_below(at, coarse);
    for (unsigned left = below.droppable ? 1 : plan->repeats; left > 0; left--) {
        if (!run_level(search, plan, &below, error)) {
            return false;
        }
        below.has_just_moved = true;
    }
    ec_lift_labels(coarse->label, at->piece, level->node_count, at->label);
    return drops || ec_move_nodes(search, level, at->label, plan->up, NULL, error);
}

bool ec_finish_leiden_iteration(ec_search *search, const ec_level *level, uint32_t *label,
                                const ec_leiden_plan *plan, ec_error *error) {
    position top = {.level = level,
                    .label = label,
                    .piece = search->piece,
                    .has_just_moved = true,
                    .repeated_arcs = level->arc_count,
                    .repeated_nodes = level->node_count};
    return run_level(search, plan, &top, error);
}

bool ec_run_leiden(ec_search *search, const ec_level *level, uint32_t *label,
                   const ec_leiden_plan *plan, unsigned count, ec_error *error) {
    for (unsigned done = 0; done < count; done++) {
        bool has_just_moved = done > 0 && plan->up.max_passes > 0;
        if (!has_just_moved && !ec_move_nodes(search, level, label, plan->down, NULL, error)) {
            return false;
        }
        if (!ec_finish_leiden_iteration(search, level, label, plan, error)) {
            return false;
        }
    }
    return true;
}
