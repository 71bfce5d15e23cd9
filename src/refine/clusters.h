/* A level's nodes while they merge into clusters, each of which is known by one of its nodes. */
#ifndef EC_REFINE_CLUSTERS_H
#define EC_REFINE_CLUSTERS_H

#include "refine/level.h"

/* Uses up the level's arcs, and keeps each cluster's strength in it. */
typedef struct {
    ec_workspace *space;
    ec_level *level;
    uint32_t *parent;
    struct ec_row_chain *chains;
} ec_clusters;

ec_clusters ec_clusters_of(ec_workspace *space, ec_level *level, ec_arena *arena);

/* Sums a cluster's links by the cluster that they now lead to, into the workspace's tallies, and
 * returns how many it has touched. */
uint32_t ec_tally_links(const ec_clusters *clusters, uint32_t self);

/* Writes those tallies back as its links, and clears them. */
void ec_store_links(const ec_clusters *clusters, uint32_t self, uint32_t count);
void ec_merge_clusters(const ec_clusters *clusters, uint32_t from, uint32_t into);

#endif
