/* Which of an edge list's columns are the ends and the weight, by the options or by the header. */
#ifndef EC_READ_TABLE_COLUMNS_H
#define EC_READ_TABLE_COLUMNS_H

#include "read/table/table.h"

/* `names` has a space on each side of each. */
size_t ec_find_column(const ec_row *header, const char *names);

/* Certain if the header has the names that the options give. */
ec_named_ends ec_ends_in_header(const ec_options *options, const ec_row *header);

/* As an option would give it: the name, or else the number. */
ec_text ec_column_name(const ec_row *header, size_t column, char digits[EC_DIGITS_SIZE]);

bool ec_choose_columns(ec_reader *reader, ec_table *table, const ec_row *first_row,
                       ec_error *error);

#endif
