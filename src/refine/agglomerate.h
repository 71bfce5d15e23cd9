/* Merges the nodes of a level, always the linked pair with the most weight between them for what
 * chance would give: the lowest K_a K_b / w_ab (Bonald, Charpentier, Galland and Hollocou 2018). */
#ifndef EC_REFINE_AGGLOMERATE_H
#define EC_REFINE_AGGLOMERATE_H

#include "refine/level.h"

/* A cluster is named after its lowest node, so `kept` is below `absorbed`. */
typedef struct {
    uint32_t kept;
    uint32_t absorbed;
} ec_pair;

/* Lists a merge for each node that is not the first of its component, and uses up the level. The
 * order is exact for `exact_work` visits to an arc, and then within a few percent. */
bool ec_agglomerate(ec_workspace *space, ec_level *level, uint64_t exact_work, ec_pair *merges,
                    ec_error *error);

#endif
