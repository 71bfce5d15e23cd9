/* Splits delimited text into rows and cells, in place. */
#ifndef EC_READ_TABLE_ROWS_H
#define EC_READ_TABLE_ROWS_H

#include "base/buffer.h"

enum {
    EC_MAX_CELLS = 256
};

typedef struct {
    ec_text text; /* trimmed; if quoted, what lies between the quotes */
    bool quoted;
} ec_cell;

typedef struct {
    ec_text text;
    char separator; /* ' ' stands for any run of spaces and tabs */
    size_t offset;  /* of the next row */
    size_t lines;   /* before it */
} ec_row_cursor;

typedef struct {
    ec_cell cells[EC_MAX_CELLS];
    size_t count; /* up to the last cell that is not empty; may exceed EC_MAX_CELLS */
    size_t line;
    const char *start;
    const char *bad_quote; /* a quote that is never closed, or has text after it */
} ec_row;

/* Moves to the next row that is neither blank nor a comment. *dubious_comment, unless NULL or set
 * already, gets the line of a comment that may be a row whose first id starts with # or %. */
bool ec_next_row(ec_row_cursor *cursor, ec_row *row, size_t *dubious_comment);

/* For rows of any width: enter one, take its cells, and leave it. A cell with a bad quote runs to
 * the end of the line. */
bool ec_enter_row(ec_row_cursor *cursor);
bool ec_next_cell(ec_row_cursor *cursor, ec_cell *cell);
void ec_leave_row(ec_row_cursor *cursor);

/* Empty past the row's end. */
static inline ec_cell ec_cell_at(const ec_row *row, size_t column) {
    return column < row->count && column < EC_MAX_CELLS ? row->cells[column]
                                                        : (ec_cell){{row->start, 0}, false};
}

/* The cell's value, which lies in `scratch` if it has doubled quotes. */
ec_text ec_cell_value(ec_cell cell, ec_buffer *scratch);

#endif
