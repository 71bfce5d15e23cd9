/* Turns a file's ids into nodes, by rules that all formats share.
 *
 * Some formats declare their nodes, and an edge may then mention only declared ones. In others,
 * such as an edge list, a node exists because an edge names it. If such a graph is two-mode
 * (bipartite), ids get the prefix "source:" or "target:" while it is read, which keeps the sides
 * apart. At the end, the option node_id may replace each id by a name: the value of one of the
 * node's attributes. */
#ifndef EC_READ_NODES_H
#define EC_READ_NODES_H

#include "read/reader.h"

/* An end of an edge. For a matrix, EC_SOURCE is the rows and EC_TARGET the columns. */
typedef enum {
    EC_SOURCE,
    EC_TARGET
} ec_side;

/* Decides whether sources and targets are different kinds of node, in a file with no node list.
 * The option `bipartite` decides, or `by_default` if that is auto. Sets reader->prefixes_sides,
 * and records the choice in `read_as`. */
void ec_decide_two_mode(ec_reader *reader, bool by_default);

/* Finds or adds the node at one end of an edge, in a file with no node list. Fails if the
 * builder refuses the id or another node. */
bool ec_endpoint_node(ec_reader *reader, ec_side side, ec_text id, uint32_t *node, ec_error *error);

/* Finds or adds a node that an edge names, in a format that declares its nodes. The declaration
 * may come later; ec_finish_nodes checks that it did. Fails if the builder refuses the node. */
bool ec_mention_node(ec_reader *reader, ec_text id, uint32_t *node, ec_error *error);

/* Takes an attribute of the node that is declared or named next: samples it for `read_as`, and
 * keeps its value as the node's name if node_id selects it. */
void ec_node_attribute(ec_reader *reader, ec_text name, ec_text value);

/* Finds or adds a node of the file's node list, and gives it the pending name. Warns if the id
 * was declared before. Fails if the builder refuses the node. */
bool ec_declare_node(ec_reader *reader, ec_text id, uint32_t *node, ec_error *error);

/* Gives an existing node the pending name from ec_node_attribute, if any, and counts it as
 * declared. Fails only if memory runs out. */
bool ec_name_node(ec_reader *reader, uint32_t node, ec_error *error);

/* Adds `count` nodes with the ids first, first + 1, and so on. If the ids are new, the nodes get
 * the builder's next numbers, in order. Fails if there would be too many nodes. */
bool ec_add_numbered_nodes(ec_reader *reader, ec_side side, uint64_t count, uint64_t first,
                           ec_error *error);

/* Removes "source:" and "target:" from the ids, unless the two sides share an id. Call this once
 * all edges are read. An id that clashes is no failure, but running out of memory is. */
bool ec_drop_needless_prefixes(ec_reader *reader, ec_error *error);

/* Gives the nodes their final ids, applying node_id. Fails if the file declares nodes and an
 * edge mentions an undeclared one, or if the attribute that node_id names is missing or not
 * unique. With node_id=auto, the file's ids stay in that last case. */
bool ec_finish_nodes(ec_reader *reader, ec_error *error);

#endif
