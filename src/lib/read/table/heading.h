/* Finds where the edges of a table start, and its header if it has one. */
#ifndef EC_READ_TABLE_HEADING_H
#define EC_READ_TABLE_HEADING_H

#include "read/table/table.h"

/* NumPy and SNAP write the header as the last comment before the rows, at which the table stands.
 */
bool ec_find_commented_header(const ec_reader *reader, ec_table *table);

/* Whether its columns are numbered alike from the second on, as friend1, friend2 and friend3 are.
 */
bool ec_is_survey_header(const ec_row *row);

void ec_find_heading(const ec_reader *reader, ec_table *table);

#endif
