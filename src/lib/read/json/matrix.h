/* An adjacency matrix or a two-mode table as nested arrays, perhaps with a list of names beside it.
 */
#ifndef EC_READ_JSON_MATRIX_H
#define EC_READ_JSON_MATRIX_H

#include "read/json/nodes.h"

bool ec_is_json_matrix(const ec_json_graph *graph, ec_json rows);
bool ec_read_json_matrix(ec_json_graph *graph, ec_json rows, ec_error *error);

#endif
