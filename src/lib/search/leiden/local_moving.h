/* The local moving phase (MoveNodesFast in the Leiden paper), and simulated annealing by the
 * same moves. All labels are below the level's node count.
 *
 * The paper moves nodes from a queue until none can gain. We work in passes (see pass.h), and stop
 * after a given number or when a pass gains little, so some nodes may still be able to gain. Moves
 * also respect the search's limits. */
#ifndef EC_SEARCH_LEIDEN_LOCAL_MOVING_H
#define EC_SEARCH_LEIDEN_LOCAL_MOVING_H

#include "search/search.h"

/* When local moving stops, and where nodes may go. If both numbers of passes are 0, it does
 * nothing. */
typedef struct {
    unsigned max_passes;
    /* Passes continue beyond max_passes, up to this many in all, while the gain of each falls only
     * slowly. That happens where communities have few triangles. */
    unsigned max_extended_passes;
    double min_gain; /* stop after a pass that adds no more than this to the value */
    /* If set, a node only joins neighbours in its own parent community. */
    const uint32_t *parent_community;
} ec_move_rule;

/* Moves each node to the community that raises the value most, and then revisits the nodes that
 * their neighbours' moves may have affected, until `rule` says to stop. Updates `label` in place.
 * If `gain` is not NULL and the rule allows a pass, *gain gets an estimate of the rise in value, in
 * which a loss that the limits force counts as a gain. Returns false if the task is cancelled or
 * times out. */
bool ec_move_nodes(ec_search *search, const ec_level *level, uint32_t *label, ec_move_rule rule,
                   double *gain, ec_error *error);

/* Simulated annealing, which the paper does not have: up to `passes` passes in which nodes also
 * accept moves that lose a little, at a falling temperature. Updates `label` in place. The caller
 * follows it with ec_move_nodes to reach a local optimum. Returns false if the task is cancelled or
 * times out. */
bool ec_anneal(ec_search *search, const ec_level *level, uint32_t *label, unsigned passes,
               ec_error *error);

/* Computes the search's community weights and sizes from `label`, as ec_place_node and ec_try_move
 * require. Returns whether label[v] == v for every node v. */
bool ec_sum_communities(ec_search *search, const ec_level *level, const uint32_t *label);

/* Moves `node` to community `target` without any check, and updates the search's community weights
 * and sizes. */
void ec_place_node(const ec_search *search, const ec_level *level, uint32_t *label, uint32_t node,
                   uint32_t target);

/* Makes the move if it reduces the size violation, or leaves that unchanged and gains more than
 * `min_gain`, in edge weight. It trusts move.weight_gained. A target of EC_NONE means a new
 * community, and is refused if the node is already alone. The label of an empty community is always
 * refused. Returns whether the node moved; if so, *gain is the gain, in edge weight. */
bool ec_try_move(ec_search *search, const ec_level *level, uint32_t *label, ec_move move,
                 double min_gain, double *gain);

#endif
