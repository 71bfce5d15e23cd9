/* Splits communities into their connected parts. On a signed graph a community need not be
 * connected, so there any set of nodes counts as connected.
 *
 * The Leiden paper needs no such step, since its iterations guarantee connected communities. Ours
 * end with local moving, which can disconnect a community. So a partition is split
 * before it is used as a result. */
#ifndef EC_SEARCH_LEIDEN_CONNECTED_PARTS_H
#define EC_SEARCH_LEIDEN_CONNECTED_PARTS_H

#include "search/search.h"

/* Finds the largest connected sets of nodes that share a community in every one of `count`
 * labelings. Numbers them in parts->label, in order of their first node, and sets parts->count.
 * parts->label must not be one of the labelings. Returns false if memory runs out, or if the task
 * is cancelled or times out. */
bool ec_common_connected_parts(ec_search *search, const ec_level *level,
                               const uint32_t *const *labelings, size_t count, ec_partition *parts,
                               ec_error *error);

/* Makes each connected part of a community a community of its own, in place, and renumbers the
 * partition. That never lowers the value. Returns false if memory runs out, or if the task is
 * cancelled or times out. */
bool ec_split_unconnected(ec_search *search, const ec_level *level, ec_partition *partition,
                          ec_error *error);

/* Splits a partition of the objective's network into connected parts, in place, and then measures
 * it with ec_measure. Overwrites the search's community weights. Returns false if memory runs out,
 * or if the task is cancelled or times out. */
bool ec_split_and_measure(ec_search *search, const ec_objective *objective, ec_partition *partition,
                          ec_error *error);

#endif
