/* Moves nodes between communities. Labels are below the level's node count. */
#ifndef EC_SEARCH_LEIDEN_LOCAL_MOVING_H
#define EC_SEARCH_LEIDEN_LOCAL_MOVING_H

#include "search/search.h"

typedef struct {
    unsigned max_passes;
    unsigned patient_passes; /* the most while gains last, as where groups have few triangles */
    double min_gain;         /* in value, of a pass that is to be followed by another */
    const uint32_t
        *parent_community; /* if set, a node goes only to a neighbour that has its label there */
} ec_move_rule;

/* Looks at all nodes, and then at those whose neighbours' moves may have turned them. `gain`,
 * unless NULL, gets about what that added to the value. */
bool ec_move_nodes(ec_search *search, const ec_level *level, uint32_t *label, ec_move_rule rule,
                   double *gain, ec_error *error);

/* Passes in which nodes also take moves that lose a little, and less in each. The caller then moves
 * them to an optimum. */
bool ec_anneal(ec_search *search, const ec_level *level, uint32_t *label, unsigned passes,
               ec_error *error);

/* For moves one by one. The first fills the search's masses and sizes, which the others keep. It
 * returns whether each node has its own number for a label. */
bool ec_sum_communities(ec_search *search, const ec_level *level, const uint32_t *label);
void ec_place_node(const ec_search *search, const ec_level *level, uint32_t *label, uint32_t node,
                   uint32_t target);

/* Makes the move if the limits allow it, and it mends a size or gains more than `least`. Then *gain
 * is what it did gain. */
bool ec_try_move(ec_search *search, const ec_level *level, uint32_t *label, ec_move move,
                 double least, double *gain);

#endif
