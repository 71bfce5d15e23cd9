/* What a header's names say about an edge list's columns. Case and punctuation do not count. */
#ifndef EC_READ_COLUMNS_H
#define EC_READ_COLUMNS_H

#include "read/table.h"

/* `names` has a space on each side of each. */
size_t ec_find_column(const ec_row *header, const char *names);
bool ec_cell_is_numeric(ec_cell cell);

/* Sets the table's source and target, if its header names both. */
bool ec_name_ends(ec_table *table);

/* Sets its weight, or warns of a column that might have been meant as one. */
void ec_name_weight(ec_reader *reader, ec_table *table, const ec_row *first_row);

#endif
