/* Works out which form a JSON document has, and hands it to the reader of that form. */
#ifndef EC_READ_JSON_GRAPH_H
#define EC_READ_JSON_GRAPH_H

#include "read/reader.h"

ec_format_reader ec_read_json_graph;

#endif
