/* The one source of rows: it splits delimited text into rows and typed cells, in place.
 *
 * Sheets and JSON tables are first written as tab-separated text, in which a cell may start with
 * the mark of its type. A mark is a UTF-8 continuation byte, which cannot start a cell of any text
 * that a user sends. */
#ifndef EC_READ_TABLE_ROWS_H
#define EC_READ_TABLE_ROWS_H

#include "base/buffer.h"
#include "base/macros.h"
#include "read/cell.h"

enum {
    EC_MAX_CELLS = 256, /* an ec_row stores only this many */
    EC_TYPE_MARK = 0x80 /* plus an ec_cell_type */
};

typedef struct {
    ec_text text;
    char separator; /* ' ' stands for any run of spaces and tabs */
    size_t offset;  /* of the next row */
    size_t lines;   /* the number of lines before it */
    /* A line that starts with # or % is a row, and not a comment, if it has this many cells. */
    size_t marked_width;
} ec_row_cursor;

typedef struct {
    ec_cell cells[EC_MAX_CELLS];
    size_t count; /* up to the last cell that is not empty; may exceed EC_MAX_CELLS */
    size_t width; /* with the empty cells at its end */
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

/* Appends a cell to tab-separated text, so that it is read back with this text and type. */
void ec_write_cell(ec_buffer *out, ec_cell cell);

/* Returns the number of cells in row->cells. */
static inline size_t ec_stored_cells(const ec_row *row) {
    return EC_MIN(row->count, EC_MAX_CELLS);
}

/* Returns a cell, or an empty one past the row's end. */
static inline ec_cell ec_cell_at(const ec_row *row, size_t column) {
    return column < row->count && column < EC_MAX_CELLS ? row->cells[column]
                                                        : (ec_cell){.text = {row->start, 0}};
}

/* Returns the cell's text, which lies in `scratch` if it has doubled quotes. */
ec_text ec_cell_value(ec_cell cell, ec_buffer *scratch);

#endif
