#include "search/leiden/iteration.h"

#include "graph/union_find.h"
#include "search/leiden/aggregation.h"
#include "search/leiden/refinement.h"

/* A stack of levels that each keep more than this share of the arcs would take several times the
 * graph's memory. So the arcs of such a level are freed on the way down, and its nodes do not move
 * on the way up. */
#define DROPPED_SHARE 0.7

enum {
    /* Aggregation only counts as stalled if subcommunities have fewer nodes than this on average.
     * Larger ones may already be whole communities. */
    STALLED_SUBCOMMUNITY_SIZE = 3,
    /* A level is repeated if it has this many times fewer arcs than the last repeated level. */
    REPEAT_ARC_DIVISOR = 4,
    /* A level is also repeated if it has this many times fewer nodes, since a dense level of few
     * nodes is cheap for its arcs. */
    REPEAT_NODE_DIVISOR = 32,
    MIN_DROPPED_ARCS = 1 << 16 /* a smaller level always keeps its arcs */
};

/* The state of the iteration at one level. */
typedef struct {
    const ec_level *level;
    uint32_t *label;
    uint32_t *subcommunity;
    /* The level's storage, if its arcs may be freed; NULL if it is repeated or is the first. */
    ec_coarse_level *droppable;
    unsigned depth;
    bool has_stalled;       /* the aggregation that made this level kept most of the arcs */
    bool has_just_moved;    /* local moving has just run on these labels */
    uint32_t repeated_arcs; /* of the last repeated level, or of the first */
    uint32_t repeated_nodes;
} level_state;

/* Fills at->subcommunity, normally by refinement. After a stall, it uses the communities that local
 * moving finds from singletons within each community. That gets few passes, because with more a
 * subcommunity may spread from one true group into another. */
static bool find_subcommunities(ec_search *search, const level_state *at, ec_error *error) {
    if (!at->has_stalled || search->has_signs) {
        return ec_refine_partition(search, at->level, at->label, false, at->subcommunity, NULL,
                                   error);
    }
    ec_move_rule rule = {.max_passes = 5, .min_gain = 1e-3, .parent_community = at->label};
    ec_fill_identity(at->subcommunity, at->level->node_count);
    return ec_move_nodes(search, at->level, at->subcommunity, rule, NULL, error);
}

/* Returns the state for the newly aggregated level, and decides whether that level is repeated. */
static level_state state_below(const level_state *at, ec_coarse_level *coarse) {
    const ec_level *level = &coarse->level;
    level_state below = *at;
    below.level = level;
    below.label = coarse->label;
    below.subcommunity = coarse->subcommunity;
    below.droppable = coarse;
    below.depth++;
    below.has_stalled = ec_has_stalled(at->level, level) &&
                        level->node_count > at->level->node_count / STALLED_SUBCOMMUNITY_SIZE;
    below.has_just_moved = false;
    if (level->arc_count <= at->repeated_arcs / REPEAT_ARC_DIVISOR ||
        level->node_count < at->repeated_nodes / REPEAT_NODE_DIVISOR) {
        below.droppable = NULL;
        below.repeated_arcs = level->arc_count;
        below.repeated_nodes = level->node_count;
    }
    return below;
}

/* Runs the iteration from one level down, recursively, and back up to that level. */
// NOLINTNEXTLINE(misc-no-recursion): EC_MAX_COARSE_LEVELS bounds it
static bool run_level(ec_search *search, const ec_leiden_plan *plan, const level_state *at,
                      ec_error *error) {
    const ec_level *level = at->level;
    ec_move_rule down = at->has_stalled ? plan->up : plan->down;
    if (!at->has_just_moved && !ec_move_nodes(search, level, at->label, down, NULL, error)) {
        return false;
    }
    if (at->depth == EC_MAX_COARSE_LEVELS || (level->arc_count == 0 && !search->has_signs)) {
        return true;
    }
    ec_coarse_level *coarse = &search->levels[at->depth];
    if (!find_subcommunities(search, at, error) ||
        !ec_aggregate_if_smaller(search, level, at->subcommunity, at->label, coarse, error)) {
        return false;
    }
    if (coarse->level.node_count == 0) {
        return true;
    }
    bool drops = at->droppable && level->arc_count >= MIN_DROPPED_ARCS &&
                 coarse->level.arc_count > DROPPED_SHARE * level->arc_count;
    if (drops) {
        ec_release_arcs(at->droppable);
    }
    level_state below = state_below(at, coarse);
    for (unsigned left = below.droppable ? 1 : plan->repeats; left > 0; left--) {
        if (!run_level(search, plan, &below, error)) {
            return false;
        }
        below.has_just_moved = true;
    }
    ec_lift_labels(coarse->label, at->subcommunity, level->node_count, at->label);
    return drops || ec_move_nodes(search, level, at->label, plan->up, NULL, error);
}

bool ec_finish_leiden_iteration(ec_search *search, const ec_level *level, uint32_t *label,
                                const ec_leiden_plan *plan, ec_error *error) {
    level_state top = {.level = level,
                       .label = label,
                       .subcommunity = search->subcommunity,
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
