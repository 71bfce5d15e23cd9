/* A start for graphs with few triangles. There moves make only pairs, and take many passes to get
 * beyond them. A star around a random hub has a dozen nodes, mostly of one group, and among stars
 * the groups are plain. */
#ifndef EC_SEARCH_RESTARTS_STAR_START_H
#define EC_SEARCH_RESTARTS_STAR_START_H

#include "search/leiden/local_moving.h"

/* Moves the stars and then the nodes, both by the rule. */
bool ec_start_from_stars(ec_search *search, const ec_level *level, ec_move_rule rule,
                         uint32_t *label, ec_error *error);

#endif
