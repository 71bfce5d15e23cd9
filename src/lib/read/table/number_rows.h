/* Reads the bulk of a large edge list on all cores, if its ids are whole numbers. */
#ifndef EC_READ_TABLE_NUMBER_ROWS_H
#define EC_READ_TABLE_NUMBER_ROWS_H

#include "read/table/table.h"

/* Reads from the cursor to the end and moves it there. If any row is more than two such ids and a
 * weight, it reads nothing, and leaves all to the general reader. */
bool ec_read_number_rows(ec_reader *reader, const ec_table *table, ec_row_cursor *cursor,
                         ec_error *error);

#endif
