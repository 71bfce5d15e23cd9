/* The shape of the first rows of delimited text, from which its separator is guessed. */
#ifndef EC_READ_TABLE_SAMPLE_H
#define EC_READ_TABLE_SAMPLE_H

#include "read/reader.h"
#include "read/table/rows.h"

enum {
    EC_SAMPLE_ROWS = 60,
    EC_MAX_TITLE_ROWS = 8
};

#define EC_SEPARATORS "\t;,| "

typedef struct {
    size_t rows;
    size_t split;        /* into two cells or more */
    size_t numeric_ends; /* both of them */
    size_t weighted;     /* with a number, or networkx's attributes, in the third cell */
    size_t usual_width;
} ec_table_sample;

/* Returns the cursor with its text cut short, since guessing goes over the rows many times. */
ec_row_cursor ec_shortened(ec_row_cursor cursor);

/* Describes the first EC_SAMPLE_ROWS rows from the cursor on. */
ec_table_sample ec_sample_table(ec_row_cursor cursor);

/* Whether the first rows all have the same number of cells. */
bool ec_is_rectangular(ec_row_cursor cursor);

/* Returns a cursor at the start of the text, with the separator that the option gives or that fits
 * best. */
ec_row_cursor ec_first_row(const ec_reader *reader);

/* Warns that a line was skipped as a title, unless the option `header` was given. */
void ec_warn_of_title(const ec_reader *reader, size_t line);

static inline bool ec_cell_is_numeric(ec_cell cell) {
    return ec_is_numeral(cell.text);
}

#endif
