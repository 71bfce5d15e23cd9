/* The readers for JSON graphs that are not a plain list of edges: CX2, matrices, lists of
 * neighbours and Neo4j's exports. json/graph.c chooses among them. */
#ifndef EC_READ_JSON_FORMS_H
#define EC_READ_JSON_FORMS_H

#include "read/json/nodes.h"

/* Whether the document is in Cytoscape's CX format, of either version. */
bool ec_is_cx(ec_json root);

/* Sets the graph's layout and aliases for a CX2 document, whose nodes and edges can then be read as
 * ordinary lists. Fails for CX version 1. */
bool ec_open_cx2(ec_json_graph *graph, ec_json root, ec_error *error);

/* Guesses from its first rows whether an array of arrays is a matrix and not a list of edges. */
bool ec_is_json_matrix(const ec_json_graph *graph, ec_json rows);

/* Adds the nodes and edges of an adjacency matrix or a two-mode table. Its rows and columns are
 * named by the layout's node list or lists of names, or else numbered from 0. Fails if the rows
 * differ in length, if the names do not fit, or on an invalid weight. */
bool ec_read_json_matrix(ec_json_graph *graph, ec_json rows, ec_error *error);

/* Guesses whether `lists` holds a list of neighbours for each node. In a sample, a fifth of the
 * neighbours must have a list of their own. If nodes are known only by their lists' positions, all
 * must, and the lists must differ in length in a way that edges such as [a, b] do not. */
bool ec_is_neighbor_lists(ec_json_graph *graph, ec_json lists);

/* Adds the edges in lists of neighbours that are keyed by node or are in the nodes' order. Any node
 * list must have been read already. Fails on a malformed list, id or weight. */
bool ec_read_neighbor_lists(ec_json_graph *graph, ec_json lists, ec_error *error);

/* Adds the edges from a field in which each node lists its neighbours, as in
 * [{"name": "a", "imports": ["b"]}]. The nodes must have been read already. Adds nothing if there
 * is no such field. Fails on a malformed list, id or weight. */
bool ec_read_neighbor_fields(ec_json_graph *graph, ec_error *error);

/* Whether the document has a Neo4j relationship, and no ordinary edge with "source" or "from". */
bool ec_is_neo4j(ec_json root);

/* Adds the nodes and relationships of a Neo4j export. A relationship that recurs counts once. Fails
 * on an invalid id or weight. */
bool ec_read_neo4j(ec_json_graph *graph, ec_json root, ec_error *error);

#endif
