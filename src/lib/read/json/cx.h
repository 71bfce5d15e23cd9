/* Cytoscape's CX2: an array of aspects, each of which may come in fragments. */
#ifndef EC_READ_JSON_CX_H
#define EC_READ_JSON_CX_H

#include "read/json/nodes.h"

bool ec_is_cx(ec_json root);

/* Sets the graph's layout and aliases. Refuses the older CX. */
bool ec_find_aspects(ec_json_graph *graph, ec_json root, ec_error *error);

#endif
