/* An initial partition for graphs with few triangles, in place of the Leiden paper's singleton
 * partition.
 *
 * On such a graph, local moving from singletons makes only pairs, and needs many passes to get
 * further. So nodes are first grouped into stars: each node gets a random rank and follows a
 * neighbour of higher rank, and those that end at the same hub form a star. A star has about a
 * dozen nodes, mostly of one true community, and once the stars are aggregated the communities are
 * easy to find. */
#ifndef EC_SEARCH_RESTARTS_STAR_START_H
#define EC_SEARCH_RESTARTS_STAR_START_H

#include "search/leiden/local_moving.h"

/* Fills `label` by local moving, first of the aggregated stars and then of single nodes, both under
 * `rule`. The stars move at twice the resolution, and are formed without regard to the search's
 * limits. Overwrites search->levels[0]. Returns false if memory runs out, or if the task is
 * cancelled or times out. */
bool ec_start_from_stars(ec_search *search, const ec_level *level, ec_move_rule rule,
                         uint32_t *label, ec_error *error);

#endif
