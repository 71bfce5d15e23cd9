/* Edges as a table in JSON: columns of ends, as pandas and PyTorch Geometric keep them, or rows
 * whose columns have names or numbers. The readers in table/ give the columns their roles. */
#ifndef EC_READ_JSON_TABLE_H
#define EC_READ_JSON_TABLE_H

#include "read/json/nodes.h"

/* Whether the list of edges, or an object that has no such list, must be read as a table. */
bool ec_is_json_table(const ec_json_graph *graph, ec_json table);

/* Whether the list is a table of records: objects that hold only plain values, under no keys but
 * those of the first. Unless `allows_gaps` is set, each must have all of those. */
bool ec_is_json_records(ec_json list, bool allows_gaps);

/* Adds the edges of the table in graph->layout.edges. Any node list must have been read already.
 * Records are refused unless names or values point to the ends, since they may be nodes. */
bool ec_read_json_table(ec_json_graph *graph, ec_error *error);

#endif
