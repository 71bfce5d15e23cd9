/* A table of nodes, which comes in a file of its own beside the edges. */
#ifndef EC_READ_TABLE_NODE_TABLE_H
#define EC_READ_TABLE_NODE_TABLE_H

#include "read/reader.h"

/* By its header, or its being a single column. */
bool ec_is_node_table(const ec_reader *reader);

/* Adds its nodes and their attributes to the graph that has been read. It adds nothing unless one
 * of its columns has half of that graph's ids, and *fits says whether. */
bool ec_read_node_table(ec_reader *reader, bool *fits, ec_error *error);

#endif
