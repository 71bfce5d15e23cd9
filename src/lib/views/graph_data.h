/* Writes a graph as JSON, in a form that gives the same graph when it is uploaded again. */
#ifndef EC_VIEWS_GRAPH_DATA_H
#define EC_VIEWS_GRAPH_DATA_H

#include "graph/graph.h"

/* Writes the members "directed" and "options", each followed by a comma, which make an upload keep
 * direction and negative weights. Writes nothing if the graph has neither. */
void ec_write_upload_options(const ec_graph *graph, ec_buffer *out);

/* Writes the whole graph as {"nodes": [...], "edges": [...]}. */
void ec_write_graph_data(const ec_graph *graph, ec_buffer *out);

/* Writes one edge as {"source": id, "target": id, "weight": number}. */
void ec_write_edge(const ec_graph *graph, const ec_edge *edge, ec_buffer *out);

#endif
