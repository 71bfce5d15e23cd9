/* The data structure for greedy merging: a level's nodes as they merge into clusters. It is a
 * union-find forest with adjacency lists that are joined in constant time and cleaned up when next
 * read. A cluster is identified by its root node. */
#ifndef EC_SEARCH_AGGLOMERATION_CLUSTERS_H
#define EC_SEARCH_AGGLOMERATION_CLUSTERS_H

#include "search/search.h"

/* Merging overwrites the level: its arcs are rewritten, and a root's weights and size become those
 * of its cluster. */
typedef struct {
    ec_search *search;
    ec_level *level;
    uint32_t *parent;              /* the union-find forest */
    struct ec_row_list *row_lists; /* one for each node */
} ec_clusters;

/* Returns clusters of one node each. The level must be an aggregate level, with arrays of arc
 * weights and sizes. The caller checks the arena for failure. */
ec_clusters ec_clusters_of(ec_search *search, ec_level *level, ec_arena *arena);

/* Returns one link for each cluster adjacent to cluster `self`, with the total weight between the
 * two, and sets *count. A link's label is the other cluster's root. The array lies in the search's
 * first workspace, and is valid until that is next used. Adds its cost to the search's work. */
const ec_community_link *ec_cluster_links(const ec_clusters *clusters, uint32_t self,
                                          uint32_t *count);

/* Merges cluster `from` into cluster `into`, whose root identifies the result. */
void ec_merge_clusters(const ec_clusters *clusters, uint32_t from, uint32_t into);

#endif
