/* How a file's ids become nodes: declared or only mentioned, on one side or two, and renamed by
 * node_id. */
#ifndef EC_READ_NODES_H
#define EC_READ_NODES_H

#include "read/reader.h"

typedef enum {
    EC_SOURCE,
    EC_TARGET
} ec_side;

/* For a file that has no list of nodes. `by_default` holds unless the option says otherwise. */
void ec_settle_sides(ec_reader *reader, bool by_default);

/* The node at one end of an edge, in a file with no list of nodes. */
bool ec_end_node(ec_reader *reader, ec_side side, ec_text id, uint32_t *node, ec_error *error);

/* The same where nodes are declared, perhaps later in the file. */
bool ec_mention_node(ec_reader *reader, ec_text id, uint32_t *node, ec_error *error);

/* An attribute of the node that is declared next. */
void ec_node_attribute(ec_reader *reader, ec_text name, ec_text value);
bool ec_declare_node(ec_reader *reader, ec_text id, uint32_t *node, ec_error *error);

/* Gives those attributes to a node that is there already. */
bool ec_name_node(ec_reader *reader, uint32_t node, ec_error *error);

/* Adds new nodes whose ids count up from `first`, and which get the builder's next numbers. */
bool ec_add_numbered_nodes(ec_reader *reader, ec_side side, uint64_t count, uint64_t first,
                           ec_error *error);

/* Once all edges are read. The prefixes of the sides stay only if those share an id. */
bool ec_drop_needless_prefixes(ec_reader *reader, ec_error *error);

/* Refuses a mention that was never declared, and gives the nodes their final ids. */
bool ec_finish_nodes(ec_reader *reader, ec_error *error);

#endif
