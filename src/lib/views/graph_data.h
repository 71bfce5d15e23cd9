/* A stored graph as {"nodes": [...], "edges": [...]}, which uploads as the same graph. */
#ifndef EC_VIEWS_GRAPH_DATA_H
#define EC_VIEWS_GRAPH_DATA_H

#include "graph/graph.h"

/* The members that make an upload keep direction and signs, each with a comma after it. */
void ec_write_upload_options(const ec_graph *graph, ec_buffer *out);

void ec_write_graph_data(const ec_graph *graph, ec_buffer *out);

void ec_write_edge(const ec_graph *graph, const ec_edge *edge, ec_buffer *out);

#endif
