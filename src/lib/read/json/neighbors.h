/* Lists of neighbours in JSON: keyed by node, in the nodes' order, or in a field of each node. */
#ifndef EC_READ_JSON_NEIGHBORS_H
#define EC_READ_JSON_NEIGHBORS_H

#include "read/json/nodes.h"

/* Whether enough of the neighbours have a list of their own, or the lists are of a form that no
 * edge has. */
bool ec_is_neighbor_lists(ec_json_graph *graph, ec_json lists);
bool ec_read_neighbor_lists(ec_json_graph *graph, ec_json lists, ec_error *error);

/* Once the nodes have been read. Reads nothing if no field lists nodes. */
bool ec_read_neighbor_fields(ec_json_graph *graph, ec_error *error);

#endif
