/* A list of edges in JSON, each an object or a short array. */
#ifndef EC_READ_JSON_EDGES_H
#define EC_READ_JSON_EDGES_H

#include "read/json/nodes.h"

/* Settles which fields are the ends, from the options or from the first edge. */
bool ec_name_json_ends(ec_json_graph *graph, ec_error *error);

/* The ends by the vocabulary, with their keys in `keys`. */
bool ec_has_json_ends(ec_json object, ec_json keys[2]);

/* Gives the next edge the weight in an object, and notes its attributes. */
bool ec_weigh_json_edge(ec_json_graph *graph, ec_json object, const ec_fields *fields,
                        ec_error *error);

bool ec_read_json_edges(ec_json_graph *graph, ec_error *error);

#endif
