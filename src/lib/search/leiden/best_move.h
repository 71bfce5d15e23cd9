/* Chooses where nodes would best go. It only reads what threads share. */
#ifndef EC_SEARCH_LEIDEN_BEST_MOVE_H
#define EC_SEARCH_LEIDEN_BEST_MOVE_H

#include "search/search.h"

typedef struct {
    const ec_level *level;
    uint32_t *label;
    const uint32_t
        *parent_community; /* if set, a node goes only to a neighbour that has its label there */
    float nudge_scale;     /* of weights; if set, a node that would move nudges its neighbours */
    bool grows_pieces;     /* each node is alone, any gain will do, and limits do not apply */
    bool favours_large;
    float heat;    /* times the root of a node's ties, the loss that it accepts on average */
    uint64_t salt; /* for drawing that loss */
} ec_choice;

/* Lists the moves of those nodes that would move, and returns their count. Gives each node its
 * slack. `nodes` has EC_NODES_AHEAD more than `count`. */
uint32_t ec_choose_moves(const ec_search *search, const ec_choice *choice,
                         const ec_thread_workspace *tallies, const uint32_t *nodes, uint32_t count,
                         ec_move *moves);

/* Whether a move may turn a neighbour. One that it joins only holds the firmer, unless it is an
 * enemy, who may also want to go where the node was. It has no branch to mispredict. */
static inline bool ec_is_unsettled(float weight, bool is_joined) {
    return !is_joined | (weight < 0);
}

/* What moving so many nodes between communities of these sizes would add to the sizes' faults;
 * INT64_MAX if it would join two anchors, or change a count that is to be kept. */
int64_t ec_added_fault(const ec_limits *limits, uint32_t size, uint32_t origin, uint32_t target);

#endif
