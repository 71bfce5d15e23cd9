/* The heights of the merges in the refined dendrogram. For a merge of sets a and b,
 *
 *     height = expected weight between a and b at resolution 1 / actual weight between them
 *
 * so the merge raises the objective at resolutions below 1 / height.
 *
 * In a signed graph a higher resolution can join sets as well as separate them, so there the height
 * is the merge's ec_opposition. */
#ifndef EC_EXPLAIN_HEIGHTS_H
#define EC_EXPLAIN_HEIGHTS_H

#include "linkage/links.h"
#include "objective/objective.h"

/* Gives the joins of a complete tree their heights, and returns them sorted by height in a new
 * array in `arena`. No join is lower than its children. The first `cut` joins, which lie within
 * communities, stay first and are strictly lower than the rest. If memory runs out, returns NULL
 * and marks the arena as failed. */
ec_join *ec_order_by_height(const ec_objective *objective, uint32_t cut, const ec_join *joins,
                            ec_arena *arena);

#endif
