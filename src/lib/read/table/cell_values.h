/* Ids and attributes as R, pandas, NumPy and networkx write them into cells. */
#ifndef EC_READ_TABLE_CELL_VALUES_H
#define EC_READ_TABLE_CELL_VALUES_H

#include "read/reader.h"
#include "read/table/rows.h"

/* Unless it is quoted, 9.0 is 9 and 1e+05 is 100000. The id may lie in the reader's scratch. */
ec_text ec_cell_id(ec_reader *reader, ec_cell cell);

/* Gives the next edge the attributes in a text such as {'weight': 2.5}. */
bool ec_read_python_attributes(ec_reader *reader, ec_text attributes, ec_error *error);

#endif
