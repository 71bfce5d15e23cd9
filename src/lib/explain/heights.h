/* A merge's height is the weight that chance would put between its two sides at resolution 1, over
 * the weight that is there. It pays at resolutions below one over that.
 *
 * With signs a higher resolution may part or join, so there it is the merge's ec_opposition. */
#ifndef EC_EXPLAIN_HEIGHTS_H
#define EC_EXPLAIN_HEIGHTS_H

#include "linkage/links.h"
#include "objective/objective.h"

/* Returns a whole tree's joins with heights that never fall, in a new array of the arena's. The
 * first `cut` stay first, and are strictly lower. */
ec_join *ec_order_by_height(const ec_objective *objective, uint32_t cut, const ec_join *joins,
                            ec_arena *arena);

#endif
