/* Splits communities into connected pieces. With signs, any nodes count as connected. */
#ifndef EC_SEARCH_LEIDEN_REFINEMENT_H
#define EC_SEARCH_LEIDEN_REFINEMENT_H

#include "search/search.h"

/* Small ones, which can leave a community where single nodes could not. Each node that is still
 * alone joins the neighbouring piece of its own community where it gains most; if `favours_large`,
 * larger pieces draw it more. piece[node] becomes the node that its piece grew from. `turn`, unless
 * NULL, gets the order in which nodes joined, from 1; it keeps its 0 for the others. */
bool ec_refine_partition(ec_search *search, const ec_level *level, const uint32_t *label,
                         bool favours_large, uint32_t *piece, uint32_t *turn, ec_error *error);

/* The largest ones whose nodes share a label in each of the labellings. Numbers them in
 * pieces->label, in order of their first node, and counts them. */
bool ec_common_connected_parts(ec_search *search, const ec_level *level,
                               const uint32_t *const *labellings, size_t count,
                               ec_partition *pieces, ec_error *error);

/* That only raises the value. The second also measures the partition. */
bool ec_split_unconnected(ec_search *search, const ec_level *level, ec_partition *partition,
                          ec_error *error);
bool ec_split_and_measure(ec_search *search, const ec_objective *objective, ec_partition *partition,
                          ec_error *error);

#endif
