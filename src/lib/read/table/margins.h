/* The parts of a matrix that are no nodes: its sums, and columns of attributes. */
#ifndef EC_READ_TABLE_MARGINS_H
#define EC_READ_TABLE_MARGINS_H

#include "read/axes.h"
#include "read/table/rows.h"

/* The cells of a matrix, after any header. */
typedef struct {
    ec_row_cursor rows;
    bool has_row_names;
    const ec_axes *axes;
} ec_grid;

/* The rows and columns to leave out. It starts zeroed, and the caller frees its arena. */
typedef struct {
    bool *skips_column; /* for each column; NULL until they are found */
    size_t skipped_columns;
    bool skips_last_row;
    ec_arena arena;
} ec_margins;

/* Fills *margins. Fails only if memory runs out. */
bool ec_find_margins(const ec_reader *reader, ec_grid grid, ec_margins *margins, ec_error *error);

/* Warns of the rows and columns that are left out, if there are any. */
void ec_warn_of_margins(const ec_reader *reader, const ec_margins *margins);

#endif
