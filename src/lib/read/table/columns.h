/* Which of an edge list's columns are the ends and the weight, by the options or by the header. */
#ifndef EC_READ_TABLE_COLUMNS_H
#define EC_READ_TABLE_COLUMNS_H

#include "read/table/table.h"

/* `names` has a space on each side of each. */
size_t ec_find_column(const ec_row *header, const char *names);

/* By its name, or else by its number from 1; EC_NO_COLUMN if there is none. */
size_t ec_column_given(const ec_table *table, const char *option);

/* Certain if the header has the names that the options give. For Cytoscape's, both are one column.
 */
ec_named_ends ec_ends_in_header(const ec_options *options, const ec_row *header);

/* As an option would give it: the name, or else the number. */
ec_text ec_column_name(const ec_row *header, size_t column, char digits[EC_DIGITS_SIZE]);

/* Adds each of the header's names to the error, as a value of this option. */
void ec_advise_columns(ec_error *error, const char *option, const ec_row *header);

/* Refuses a row that is too wide, or whose quotes are broken. */
bool ec_check_row(ec_reader *reader, const ec_table *table, const ec_row *row, ec_error *error);

bool ec_choose_columns(ec_reader *reader, ec_table *table, const ec_row *first_row,
                       ec_error *error);

#endif
