/* Greedy agglomerative clustering of a level's nodes, which is not part of Leiden: it always merges
 * the closest pair of adjacent clusters. The order is exact up to a budget of work, and approximate
 * after that, which matters beside hubs. The level must have arrays of arc weights and sizes.
 * Merging overwrites the level's arrays, so the level cannot be used afterwards. */
#ifndef EC_SEARCH_AGGLOMERATION_MERGING_H
#define EC_SEARCH_AGGLOMERATION_MERGING_H

#include "search/search.h"

/* One merge. A cluster is named after its lowest node, so `kept` is below `absorbed`. */
typedef struct {
    uint32_t kept;
    uint32_t absorbed;
} ec_merge_pair;

/* Returns an integer that sorts as the distance does, for either sign. Keys with `is_last_resort`
 * sort after all others. */
static inline uint32_t ec_distance_key(double distance, bool is_last_resort) {
    uint32_t bits = ec_float_key((float)EC_MIN(EC_MAX(distance, -FLT_MAX), FLT_MAX));
    uint32_t ordered = bits >> 31 ? ~bits : bits | 1U << 31;
    return ordered >> 1 | (uint32_t)is_last_resort << 31;
}

/* Builds a dendrogram. The distance of two clusters is the weight that the null model expects
 * between them over the weight that is there (Bonald, Charpentier, Galland and Hollocou 2018), or
 * on a signed graph ec_opposition. Writes one merge to `merges` for each node that is not the first
 * of its component. On a signed graph, the nodes with one number in `group` count as a component,
 * or all nodes do if `group` is NULL. The order is exact for at least `exact_work`. Returns false
 * if memory runs out, or if the task is cancelled or times out. */
bool ec_agglomerate(ec_search *search, ec_level level, const uint32_t *group, double exact_work,
                    ec_merge_pair *merges, ec_error *error);

/* Merges the nodes of a level, which stand for communities, in order of least loss in value, as
 * greedy modularity optimization does. It first merges those below the search's min_size, and then
 * any, until `count` are left. With a `count` of 0, it only merges those that are too small. In
 * each of these stages, merges that exceed max_size come last, the smallest first. No merge joins
 * two fixed groups, or two components of an unsigned graph, so more than `count` may be left.
 * `merged` gets each node's new label, which is an arbitrary node of its cluster. Returns false if
 * memory runs out, or if the task is cancelled or times out. */
bool ec_merge_communities(ec_search *search, ec_level level, uint32_t count, uint32_t *merged,
                          ec_error *error);

#endif
