/* Leiden's refinement phase. */
#ifndef EC_SEARCH_LEIDEN_REFINEMENT_H
#define EC_SEARCH_LEIDEN_REFINEMENT_H

#include "search/leiden/connected_parts.h"
#include "search/search.h"

/* Small ones, which can leave a community where single nodes could not. Each node that is still
 * alone joins the neighbouring piece of its own community where it gains most; if `favours_large`,
 * larger pieces draw it more. piece[node] becomes the node that its piece grew from. `turn`, unless
 * NULL, gets the order in which nodes joined, from 1; it keeps its 0 for the others. */
bool ec_refine_partition(ec_search *search, const ec_level *level, const uint32_t *label,
                         bool favours_large, uint32_t *piece, uint32_t *turn, ec_error *error);

#endif
