/* Linkage goes along edges, but with signs, nodes that share an enemy may belong together with no
 * edge between them. So they get a link of no weight. */
#ifndef EC_LINKAGE_VIRTUAL_EDGES_H
#define EC_LINKAGE_VIRTUAL_EDGES_H

#include "graph/network.h"

/* At the most, of a graph with signs; any other keeps its size. */
ec_graph_summary ec_size_with_virtual_edges(const ec_graph_summary *size);

/* Copies the network's rows, with a few such links for each node, and enough others to connect it.
 * The rows are not sorted, and have `weight` beside `single_weight` only if asked. The rest is
 * borrowed. The caller frees *linked, whatever the outcome. */
bool ec_add_virtual_edges(const ec_network *network, bool has_doubles, ec_network *linked,
                          ec_error *error);

#endif
