/* Finds the two sides of a bipartite (two-mode) network. */
#ifndef EC_GRAPH_SIDES_H
#define EC_GRAPH_SIDES_H

#include "graph/network.h"

/* Allocates network->side, and two-colours the first `count` nodes, which must make up whole
 * components. Fails if memory runs out, or with "not-bipartite" and the ends of an edge on an
 * odd cycle.
 *
 * A component can be coloured in two ways, so the ids decide: the node whose id sorts first is
 * on side 0. An isolated node joins the side whose ids are closer to its own. So if the file's
 * ids keep the sides apart, as "a1", "a2", ... and "b1", "b2", ... do, the sides found are the
 * file's. */
bool ec_find_sides(ec_network *network, uint32_t count, ec_node_ids ids, ec_error *error);

#endif
