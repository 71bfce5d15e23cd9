/* The refinement phase (RefinePartition and MergeNodesSubset in the Leiden paper): divides
 * each community into small connected subcommunities. They become the nodes of the next level,
 * where a subcommunity can leave its community even though none of its nodes would leave alone.
 *
 * As in the paper, it starts from singletons, and only a node that is still alone may join a
 * subcommunity. Ours differs in three ways:
 * - A node joins the subcommunity with the highest gain. The paper draws one at random, with a
 *   probability proportional to exp(gain / theta).
 * - Nodes and subcommunities are not tested for being well connected to their community, so the
 *   paper's guarantees that rest on that test do not carry over.
 * - On a signed graph, nodes that are left alone may be grouped with no edge between them. */
#ifndef EC_SEARCH_LEIDEN_REFINEMENT_H
#define EC_SEARCH_LEIDEN_REFINEMENT_H

#include "search/search.h"

/* Refines the partition `label` in one pass, and sets subcommunity[v] to the node from which the
 * subcommunity of v grew. If `favors_large`, gains are multiplied by the subcommunity's weight,
 * provided that the graph is unsigned and each node has one weight. If `join_order` is not NULL, it
 * gets 1, 2, 3... for the nodes in the order in which they joined, and its other entries are left
 * alone. Overwrites the search's community weights and sizes. Returns false if the task is
 * cancelled or times out. */
bool ec_refine_partition(ec_search *search, const ec_level *level, const uint32_t *label,
                         bool favors_large, uint32_t *subcommunity, uint32_t *join_order,
                         ec_error *error);

#endif
