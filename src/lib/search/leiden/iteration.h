/* One iteration of the Leiden algorithm (Traag, Waltman and van Eck 2019):
 *
 *   1. Local moving: move nodes between communities (local_moving.h).
 *   2. Refinement: divide each community into subcommunities (refinement.h).
 *   3. Aggregation: make each subcommunity a node that starts in its community (aggregation.h).
 *   4. Do the same on that coarser level, until a level no longer shrinks.
 *
 * Going to coarser levels is called "down", and coming back "up". Ours differs from the paper's
 * iteration in these ways, besides those given in each phase's header:
 * - On the way up, nodes move again, as in multilevel refinement, except on a large level whose
 *   arcs were freed to save memory. So a community can end up disconnected (see connected_parts.h).
 * - Once a level is several times smaller, and so cheap, the rest of the iteration can be repeated
 *   on it.
 * - Where aggregation stalls on an unsigned graph, local moving within each community replaces
 *   refinement, since it makes larger subcommunities. */
#ifndef EC_SEARCH_LEIDEN_ITERATION_H
#define EC_SEARCH_LEIDEN_ITERATION_H

#include "search/leiden/local_moving.h"

/* The effort of an iteration. It is given in counts and gains, never in seconds, so that results
 * are reproducible. */
typedef struct {
    ec_move_rule down; /* for local moving before refinement */
    ec_move_rule up;   /* for local moving on the way up, and on the way down after a stall */
    /* How many times in all the rest of the iteration runs on a level that is several times smaller
     * than the last repeated one. Use 1 for no repetition: with 0, such a level is skipped. */
    unsigned repeats;
} ec_leiden_plan;

/* Runs `count` Leiden iterations, which improve `label` in place. Labels must be below the level's
 * node count, and the level must not be one of search->levels, which are overwritten. Moves that
 * are chosen in one batch can cancel each other's gains, so on rare occasions the value falls.
 * Returns false if memory runs out, or if the task is cancelled or times out. */
bool ec_run_leiden(ec_search *search, const ec_level *level, uint32_t *label,
                   const ec_leiden_plan *plan, unsigned count, ec_error *error);

/* Runs one Leiden iteration without its first local moving phase, for a caller that has just run
 * ec_move_nodes on `label`. Labels must be below the level's node count, and the level must not be
 * one of search->levels. Returns false if memory runs out, or if the task is cancelled or times
 * out. */
bool ec_finish_leiden_iteration(ec_search *search, const ec_level *level, uint32_t *label,
                                const ec_leiden_plan *plan, ec_error *error);

#endif
