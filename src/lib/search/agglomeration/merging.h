/* Merges linked nodes of a level, always the closest pair first. Both functions use the level up.
 * The order is exact for a while, and where that would take long, as beside hubs, nearly so. */
#ifndef EC_SEARCH_AGGLOMERATION_MERGING_H
#define EC_SEARCH_AGGLOMERATION_MERGING_H

#include "search/search.h"

/* A cluster is named after its lowest node, so `kept` is below `absorbed`. */
typedef struct {
    uint32_t kept;
    uint32_t absorbed;
} ec_pair;

/* Orders distances of either sign, and after all those the ones that are a last resort. */
static inline uint32_t ec_distance_key(double distance, bool is_last_resort) {
    uint32_t bits = ec_float_key((float)EC_MIN(EC_MAX(distance, -FLT_MAX), FLT_MAX));
    return (bits >> 31 ? ~bits : bits | 1U << 31) >> 1 | (uint32_t)is_last_resort << 31;
}

/* Closest is the most weight for what chance would give (Bonald, Charpentier, Galland and Hollocou
 * 2018), or with signs the least opposition. Lists a merge for each node that is not the first of
 * its component. With signs, the nodes that have one number in `group` count as a component, or all
 * do if that is NULL. It is exact for at least `exact_work`. */
bool ec_agglomerate(ec_search *search, ec_level level, const uint32_t *group, double exact_work,
                    ec_pair *merges, ec_error *error);

/* Closest is the least loss in value. It merges those below the search's min_size, and then any,
 * until `count` are left; 0 leaves as many as may be. A merge passes max_size only if no other will
 * do, and then by the least. None joins two anchors. `merged` gets each node's new label. */
bool ec_merge_communities(ec_search *search, ec_level level, uint32_t count, uint32_t *merged,
                          ec_error *error);

#endif
