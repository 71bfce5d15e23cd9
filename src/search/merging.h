/* Merges linked nodes of a level, always the closest pair first. Both functions use the level up.
 * The order is exact for a while, and where that would take long, as beside hubs, nearly so. */
#ifndef EC_SEARCH_MERGING_H
#define EC_SEARCH_MERGING_H

#include "search/search.h"

/* A cluster is named after its lowest node, so `kept` is below `absorbed`. */
typedef struct {
    uint32_t kept;
    uint32_t absorbed;
} ec_pair;

/* Closest is the most weight for what chance would give (Bonald, Charpentier, Galland and Hollocou
 * 2018). Lists a merge for each node that is not the first of its component. It is exact
 * for at least `exact_work`. */
bool ec_agglomerate(ec_search *search, ec_level *level, double exact_work, ec_pair *merges,
                    ec_error *error);

/* Closest is the least loss in value. It merges those below the search's min_size, and then any,
 * until `count` are left; 0 leaves as many as may be. A merge passes max_size only if no other will
 * do. `merged` gets each node's new label. */
bool ec_merge_communities(ec_search *search, ec_level *level, uint32_t count, uint32_t *merged,
                          ec_error *error);

#endif
