/* The two sides of a two-mode network. */
#ifndef EC_GRAPH_SIDES_H
#define EC_GRAPH_SIDES_H

#include "graph/network.h"

/* Fills network->side for the first `count` nodes, which are whole components. Fails with the name
 * of an edge on an odd cycle, if there is one.
 *
 * In each component, side 0 has the first id. A node with no edge is on the side whose ids are
 * nearer its own. So the sides are those of the file wherever its ids keep them apart. */
bool ec_find_sides(ec_network *network, uint32_t count, ec_node_ids ids, ec_error *error);

#endif
