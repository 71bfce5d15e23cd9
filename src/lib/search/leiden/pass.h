/* One pass over the nodes of a level, for local moving or refinement, on any number of threads.
 *
 * Revisiting. The Leiden paper's fast local moving keeps a queue, and requeues a node whenever a
 * neighbour moves to a community other than the node's. We have no queue, and revisit fewer nodes.
 * A visit gives a node a revisit threshold, which grows with the square of its community's
 * advantage over the best alternative. Each neighbour's move adds a "neighbour change", which grows
 * with the square of their edge's weight. Changes are subtracted from the threshold, and a pass
 * visits the nodes whose threshold is 0.
 *
 * Threads. The paper moves one node at a time. We take nodes in batches, which depend only on the
 * level and the seed. Threads choose each node's move against the state at the start of the batch,
 * writing only their own workspace and their own nodes' thresholds. One thread then checks the
 * moves again and applies them in order. So the result does not depend on the number of threads. */
#ifndef EC_SEARCH_LEIDEN_PASS_H
#define EC_SEARCH_LEIDEN_PASS_H

#include "search/leiden/best_move.h"

typedef struct {
    ec_move_criteria criteria;
    /* Checks and applies proposed moves. It is called on one thread, in a fixed order. */
    void (*apply)(void *context, const ec_move *moves, uint32_t count);
    void *context;
} ec_pass;

/* Chooses a move for each node whose revisit threshold is 0, and hands the moves to pass->apply,
 * which must keep the search's community totals as ec_choose_moves requires them. The caller
 * computes them before the first pass. Adds to the search's work. Returns false if the task is
 * cancelled or times out. */
bool ec_run_pass(ec_search *search, const ec_pass *pass, ec_error *error);

/* On a signed graph, ranks the non-adjacent candidates by the current community weights. A pass
 * with no parent community does this itself. */
void ec_update_nonadjacent_ranking(ec_search *search, const ec_level *level);

/* Zeroes all revisit thresholds and neighbour changes, so that the next pass visits every node. */
void ec_mark_all_for_visit(const ec_search *search, uint32_t node_count);

/* In a loop over moves up to `end`, prefetches what a move some places after `move` will change. */
EC_PREFETCHER void ec_prefetch_move(const ec_search *search, const uint32_t *label,
                                    const ec_move *move, const ec_move *end) {
    const ec_move *later = end - move > EC_PREFETCH_NODES / 2 ? move + EC_PREFETCH_NODES / 2 : move;
    uint32_t target = later->target == EC_NONE ? 0 : later->target;
    __builtin_prefetch(&label[later->node], 1);
    __builtin_prefetch(EC_NODE_WEIGHTS(&search->penalty, search->community_weight, later->node), 1);
    __builtin_prefetch(EC_NODE_WEIGHTS(&search->penalty, search->community_weight, target), 1);
    __builtin_prefetch(&search->community_size[target], 1);
}

#endif
