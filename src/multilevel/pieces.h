/* Splits communities into small connected pieces, on all cores. Whole pieces can leave a community
 * where single nodes could not. */
#ifndef EC_MULTILEVEL_PIECES_H
#define EC_MULTILEVEL_PIECES_H

#include "multilevel/batches.h"

/* Each node that is still alone joins the neighbouring piece of its own community where it gains
 * most; if `greedy`, larger pieces draw it more. piece[node] becomes the node that its piece grew
 * from. `turn`, unless NULL, gets the order in which nodes joined, from 1, and 0 for the others.
 * The space's strength of a node that joined becomes that of the piece just before. */
bool ec_form_pieces(ec_shared_space *space, const ec_large_level *level, const uint32_t *label,
                    bool greedy, uint32_t *piece, uint32_t *turn, ec_error *error);

#endif
