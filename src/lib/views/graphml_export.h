/* The graph with each node's community and confidence, for Gephi and Cytoscape. */
#ifndef EC_VIEWS_GRAPHML_EXPORT_H
#define EC_VIEWS_GRAPHML_EXPORT_H

#include "views/cut.h"

bool ec_write_graphml(const ec_cut *cut, ec_buffer *out, ec_error *error);

#endif
