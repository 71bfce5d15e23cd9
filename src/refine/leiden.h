/* Multilevel refinement, after Traag, Waltman and van Eck (2019). */
#ifndef EC_REFINE_LEIDEN_H
#define EC_REFINE_LEIDEN_H

#include "refine/level.h"

/* Improves the labels, which are below the level's node count, in place. One iteration never
 * lowers modularity. The level is none of the workspace's own. */
void ec_leiden(ec_workspace *space, const ec_level *level, uint32_t *label, unsigned iterations);

#endif
