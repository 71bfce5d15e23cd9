/* Splits communities into their connected parts. With signs, any nodes count as connected. */
#ifndef EC_SEARCH_LEIDEN_CONNECTED_PARTS_H
#define EC_SEARCH_LEIDEN_CONNECTED_PARTS_H

#include "search/search.h"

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
