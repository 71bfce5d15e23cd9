/* What a table's cells mean: ids, dates and attributes, as R, pandas, NumPy and networkx write
 * them. */
#ifndef EC_READ_TABLE_CELLS_H
#define EC_READ_TABLE_CELLS_H

#include "read/table/table.h"

/* Returns the cell as an id, which may lie in `scratch`. Without quotes, 9.0 is 9 and 1e+05 is
 * 100000, with a warning unless `warnings` is NULL. In a file that eigencut wrote, the ' that keeps
 * a spreadsheet from running an id is removed. `table` may be NULL. */
ec_text ec_cell_id(const ec_table *table, ec_cell cell, ec_buffer *scratch, ec_warnings *warnings);

/* Whether the cell is a sheet's date, or starts like 2024-03-01, 1/3/2024, 1.3.2024 or 09:30:00. */
bool ec_cell_is_date(ec_cell cell);

/* Whether the cell is text, and not a number or a stand-in for one such as NA, NaN or "?". */
bool ec_cell_is_word(ec_cell cell);

/* Gives the next edge the attributes in a text such as {'weight': 2.5}. */
bool ec_read_python_attributes(ec_reader *reader, ec_text attributes, ec_error *error);

/* Refuses a row whose quotes are broken, or that has more cells than the table has columns. */
bool ec_check_row(ec_reader *reader, const ec_table *table, const ec_row *row, ec_error *error);

#endif
