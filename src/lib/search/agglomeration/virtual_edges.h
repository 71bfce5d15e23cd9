/* Merging goes along links, but with signs any two nodes may have to merge. */
#ifndef EC_SEARCH_AGGLOMERATION_VIRTUAL_EDGES_H
#define EC_SEARCH_AGGLOMERATION_VIRTUAL_EDGES_H

#include "search/level.h"

/* Gives the level new rows, in the arena, that also link each node to the few largest of its group
 * and to the next in size, with no weight. Groups are numbered from 0; with NULL, all nodes are
 * one. */
void ec_link_strangers(ec_level *level, const uint32_t *group, ec_arena *arena);

#endif
