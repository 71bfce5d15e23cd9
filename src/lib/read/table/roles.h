/* Gives the columns of a table their roles, from the options, the header's names and the values.
 * Each function takes a table that ec_find_header has set up. */
#ifndef EC_READ_TABLE_ROLES_H
#define EC_READ_TABLE_ROLES_H

#include "read/table/names.h"
#include "read/table/profile.h"

/* Finds the ends, the weight, the time and the layer of a table of edges, and records them in
 * `read_as`. Warns of what it had to guess. Fails if an option names no column, or if the header
 * shows that the table holds no edges. */
bool ec_choose_edge_roles(ec_reader *reader, ec_table *table, ec_error *error);

/* Sets table->id to the column that identifies the rows, or leaves it at EC_NO_COLUMN.
 *
 * If the reader has a graph, that is the column with the most of its ids, and *matches gets their
 * number. Otherwise it is the column called id, else the first of text that has no repeats, else
 * one that has no repeats and is named like an id or an index. Only `max_rows` rows are searched
 * for repeats. Fails only if memory runs out. */
bool ec_choose_id(ec_reader *reader, ec_table *table, size_t max_rows, size_t *matches,
                  ec_error *error);

/* Sets table->id and table->label for a table of labels, by the names in the header or else as the
 * first two columns. */
void ec_choose_label_roles(ec_table *table);

/* Whether a column of a table of points is a feature: it holds numbers, and has no other role. */
bool ec_is_feature(const ec_reader *reader, const ec_table *table, size_t column, ec_text name,
                   const ec_profile *values);

#endif
