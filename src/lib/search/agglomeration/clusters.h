/* A level's nodes while they merge into clusters, each of which is known by one of its nodes. */
#ifndef EC_SEARCH_AGGLOMERATION_CLUSTERS_H
#define EC_SEARCH_AGGLOMERATION_CLUSTERS_H

#include "search/search.h"

/* Uses up the level's arcs, and keeps each cluster's masses and size in it. */
typedef struct {
    ec_search *search;
    ec_level *level;
    uint32_t *parent;
    struct ec_row_chain *chains;
} ec_clusters;

ec_clusters ec_clusters_of(ec_search *search, ec_level *level, ec_arena *arena);

/* Sums a cluster's links by the cluster that they now lead to, and counts that as the search's
 * work. They hold until the next call. */
const ec_community_link *ec_cluster_links(const ec_clusters *clusters, uint32_t self,
                                          uint32_t *count);
void ec_merge_clusters(const ec_clusters *clusters, uint32_t from, uint32_t into);

#endif
