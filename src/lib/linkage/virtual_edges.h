/* Virtual edges for signed graphs. A linkage merges only clusters that an edge connects, but two
 * nodes with negative edges to the same node may belong together although they are not adjacent. A
 * virtual edge, of weight 0, lets the linkage merge them. */
#ifndef EC_LINKAGE_VIRTUAL_EDGES_H
#define EC_LINKAGE_VIRTUAL_EDGES_H

#include "graph/network.h"

/* Returns an upper bound on a signed graph's size once virtual edges are added. An unsigned graph
 * keeps its size. */
ec_graph_summary ec_size_with_virtual_edges(const ec_graph_summary *size);

/* Makes *linked a copy of the network with a few virtual edges for each node, and as many more as
 * it takes to make it connected. Its rows are not sorted. They always have `float_weight`, and
 * have `weight` only if `has_doubles`. Its other arrays are borrowed from the network. The caller
 * frees *linked even if this fails for lack of memory. */
bool ec_add_virtual_edges(const ec_network *network, bool has_doubles, ec_network *linked,
                          ec_error *error);

#endif
