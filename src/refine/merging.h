/* Merges linked communities at the least cost in modularity. */
#ifndef EC_REFINE_MERGING_H
#define EC_REFINE_MERGING_H

#include "refine/level.h"

/* First those below the workspace's min_size, and then any, until `count` are left; 0 leaves as
 * many as may be. A merge passes max_size only if no other will do. The level has a node for each
 * community, and is used up. `merged` gets each one's new label. */
bool ec_merge_communities(ec_workspace *space, ec_level *level, uint32_t count, uint32_t *merged,
                          ec_error *error);

#endif
