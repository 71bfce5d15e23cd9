/* Reads a table that has one edge in each row. */
#ifndef EC_READ_TABLE_EDGE_LIST_H
#define EC_READ_TABLE_EDGE_LIST_H

#include "read/nodes.h"
#include "read/table/table.h"

/* Sets *node to the node that an end names, by the rules of the table's document. */
typedef bool ec_end_resolver(void *context, ec_side side, ec_cell id, uint32_t *node,
                             ec_error *error);

typedef struct {
    ec_table table;
    size_t max_rows;
    bool has_node_list;       /* an end must be one of the nodes that the document lists */
    ec_end_resolver *resolve; /* NULL if each new id adds a node */
    void *context;            /* for `resolve` */
} ec_edge_list;

/* Finds the header and the roles of the columns in the reader's text, and clears the other members
 * of *list. Fails as ec_choose_edge_roles does, or if delimited text has no rows. */
bool ec_open_edge_list(ec_reader *reader, ec_edge_list *list, ec_error *error);

/* Adds the edges. Rows that lack an end are left out with a warning, unless most rows do. */
bool ec_read_edge_rows(ec_reader *reader, const ec_edge_list *list, ec_error *error);

#endif
