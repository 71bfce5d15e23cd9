/* The inner loop of local moving and of refinement: finding the community that a node gains most by
 * joining. In the Leiden paper this is the arg max of the change in quality in MoveNodesFast.
 *
 * Unlike the paper's, this step only proposes moves, and leaves the partition unchanged. So several
 * threads can run it at once, on different nodes (see pass.h). */
#ifndef EC_SEARCH_LEIDEN_BEST_MOVE_H
#define EC_SEARCH_LEIDEN_BEST_MOVE_H

#include "search/search.h"

/* The partition in which moves are sought, and the rules for choosing them. */
typedef struct {
    const ec_level *level;
    uint32_t *label;
    /* If set, a node only joins neighbours in its own parent community. */
    const uint32_t *parent_community;
    /* Converts edge weights to units of neighbour change (see pass.h). If it is 0, a move records
     * no change at its neighbours. */
    float change_scale;
    bool is_refinement; /* nodes are singletons, any gain suffices, and limits do not apply */
    /* Ranks targets by gain times community weight. It only has an effect with a parent community,
     * one node weight, no limits and no signs. */
    bool favors_large;
    /* For annealing: a node accepts a random loss with mean  temperature * sqrt(its edge weight).
     * At 0, only gains are accepted. */
    float temperature;
    uint64_t salt; /* seeds that random loss */
} ec_move_criteria;

/* Writes to `moves` the best move of each of the `count` nodes that would move, and returns the
 * number of moves. The search's community weights must match criteria->label, and so must its
 * sizes, except in refinement. Also sets each node's revisit threshold, and records the neighbour
 * changes in `workspace`. EC_PREFETCH_NODES more entries must be readable after the end of
 * `nodes`. */
uint32_t ec_choose_moves(const ec_search *search, const ec_move_criteria *criteria,
                         const ec_thread_workspace *workspace, const uint32_t *nodes,
                         uint32_t count, ec_move *moves);

/* Whether a node's move may make a neighbour want to move too. `weight` is that of their edge, and
 * `is_joined` says that the node moved into the neighbour's community. As in the paper, such a
 * neighbour is only held more firmly. A neighbour across a negative edge is always affected: it may
 * want to leave, or to go where the node was. For speed, there is no branch. */
static inline bool ec_may_prompt_move(float weight, bool is_joined) {
    return !is_joined | (weight < 0);
}

/* Returns the change in total size violation if a node of `size` moves from a community of size
 * `origin` to one of size `target`. Returns INT64_MAX if the move is forbidden: it would join two
 * fixed groups, or change a number of communities that must be kept. */
int64_t ec_added_violation(const ec_limits *limits, uint32_t size, uint32_t origin,
                           uint32_t target);

#endif
