/* Finds a table's header, and where its data starts. Every kind of table uses this one search. */
#ifndef EC_READ_TABLE_HEADER_H
#define EC_READ_TABLE_HEADER_H

#include "read/table/table.h"

/* Sets up *table for the reader's text, with no roles yet. The header is the first of the top rows
 * that has the names which this kind of table is known by, under any separator. Failing that, it is
 * the first row below any titles, if that row is unlike the others. */
void ec_find_header(const ec_reader *reader, ec_table_kind kind, ec_table *table);

/* Takes the last comment before table->data as the header, as NumPy and SNAP write it, if it fits
 * the rows. Returns whether it did. */
bool ec_find_commented_header(const ec_reader *reader, ec_table *table);

/* Whether the names after the first are numbered, as friend1, friend2 and friend3 are. */
bool ec_is_survey_header(const ec_row *row);

/* Whether the row has titles for groups of columns: it is mostly blank, and the next row is a full
 * one of names. `cursor` is past the row. */
bool ec_is_group_title(const ec_row *row, ec_row_cursor cursor);

/* Whether the cells count up by one from `first`, as pandas and R name columns by default. */
bool ec_row_counts_from(const ec_row *row, uint64_t first);

#endif
