/* Reads a JSON list of edges, each of which is an object or a short array such as [a, b,
 * weight]. */
#ifndef EC_READ_JSON_EDGES_H
#define EC_READ_JSON_EDGES_H

#include "read/json/nodes.h"

/* Decides which fields hold an edge's ends, from the options `source` and `target` or else from
 * the first edge. Records them in `read_as` and in graph->dialect. Fails if only one of the two
 * is known, or if both are the same field. */
bool ec_name_json_ends(ec_json_graph *graph, ec_error *error);

/* Whether the object has two fields whose names suggest an edge's ends (see ec_find_ends). If
 * so, sets `keys` to those names, without quotes. */
bool ec_has_json_ends(ec_json object, ec_json keys[2]);

/* Takes the next edge's weight from `object`, and samples its attributes for `read_as`. `fields`
 * is what ec_json_fields found in the object. Fails on an invalid weight. */
bool ec_read_json_weight(ec_json_graph *graph, ec_json object, const ec_fields *fields,
                         ec_error *error);

/* Adds the edges in graph->layout.edges. Any node list must have been read already. Fails on a
 * malformed edge, an invalid weight or an unknown node. */
bool ec_read_json_edges(ec_json_graph *graph, ec_error *error);

#endif
