/* A table of nodes, which comes in a file of its own beside the edges. */
#ifndef EC_READ_TABLE_NODE_TABLE_H
#define EC_READ_TABLE_NODE_TABLE_H

#include "read/reader.h"

typedef enum {
    EC_HOLDS_NO_NODES,
    EC_MAY_HOLD_NODES, /* some column has no repeats */
    EC_HOLDS_NODES     /* that column is named like an id, or is the only one */
} ec_node_table_guess;

/* Guesses from its header and first rows whether the reader's text is a table of nodes. */
ec_node_table_guess ec_guess_node_table(const ec_reader *reader);

/* Adds the table's nodes and their attributes to the graph that has been read. It adds nothing
 * unless one of its columns has half of that graph's ids, and sets *fits to whether one does. */
bool ec_read_node_table(ec_reader *reader, bool *fits, ec_error *error);

#endif
