/* Virtual edges for greedy merging on a signed graph. Merging only considers adjacent clusters, but
 * with negative weights any two nodes may belong together. Edges of weight 0 make some of those
 * pairs adjacent without changing any distance. */
#ifndef EC_SEARCH_AGGLOMERATION_VIRTUAL_EDGES_H
#define EC_SEARCH_AGGLOMERATION_VIRTUAL_EDGES_H

#include "search/level.h"

/* Replaces the level's rows by copies, in the arena, with virtual edges added. They link each node
 * to the few largest nodes of its group, and to those next to it in order of level->size. The level
 * must have arrays of arc weights and sizes. `group` numbers the groups from 0; if it is NULL, all
 * nodes form one group. If memory runs out, the level is unchanged and the arena has failed. */
void ec_connect_by_virtual_edges(ec_level *level, const uint32_t *group, ec_arena *arena);

#endif
