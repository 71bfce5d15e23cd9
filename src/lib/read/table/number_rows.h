/* The bulk of a large edge list whose ids are whole numbers, read on all cores. */
#ifndef EC_READ_TABLE_NUMBER_ROWS_H
#define EC_READ_TABLE_NUMBER_ROWS_H

#include "read/table/table.h"

/* Reads from the cursor to the end and moves it there. If any row is not of that plain form, it
 * reads nothing, and leaves all to the general reader. */
bool ec_read_number_rows(ec_reader *reader, const ec_table *table, ec_row_cursor *cursor,
                         ec_error *error);

#endif
