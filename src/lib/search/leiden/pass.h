/* One pass over a level's nodes, on any number of threads.
 *
 * Nodes are taken in batches that depend on the level and the seed alone. Threads choose each
 * node's move against the state at the batch's start; one thread then checks and makes the moves in
 * order. So the number of threads has no say in the result. */
#ifndef EC_SEARCH_LEIDEN_PASS_H
#define EC_SEARCH_LEIDEN_PASS_H

#include "search/leiden/best_move.h"

typedef struct {
    ec_choice choice;
    void (*apply)(void *context, const ec_move *moves, uint32_t count);
    void *context;
} ec_pass;

/* Looks at each node that has no slack left. */
bool ec_run_pass(ec_search *search, const ec_pass *pass, ec_error *error);

/* Brings the search's havens up to date, if it has any. A pass does so itself. */
void ec_refresh_havens(ec_search *search, const ec_level *level);

void ec_remove_all_slack(const ec_search *search, uint32_t node_count);

/* Starts loading what a later one of the moves will change. */
EC_PREFETCHER void ec_prefetch_move(const ec_search *search, const uint32_t *label,
                                    const ec_move *move, const ec_move *end) {
    const ec_move *later = end - move > EC_NODES_AHEAD / 2 ? move + EC_NODES_AHEAD / 2 : move;
    uint32_t target = later->target == EC_NONE ? 0 : later->target;
    __builtin_prefetch(&label[later->node], 1);
    __builtin_prefetch(EC_NODE_WEIGHTS(&search->penalty, search->node_weight, later->node), 1);
    __builtin_prefetch(EC_NODE_WEIGHTS(&search->penalty, search->node_weight, target), 1);
    __builtin_prefetch(&search->size[target], 1);
}

#endif
