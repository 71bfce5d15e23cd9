/* Edges as a table in JSON: columns of ends, as pandas and PyTorch Geometric keep them, or rows
 * whose columns have names or numbers. */
#ifndef EC_READ_JSON_TABLE_H
#define EC_READ_JSON_TABLE_H

#include "read/json/nodes.h"

/* For the list of edges, or for an object that has none. */
bool ec_is_json_table(const ec_json_graph *graph, ec_json table);
bool ec_read_json_table(ec_json_graph *graph, ec_error *error);

#endif
