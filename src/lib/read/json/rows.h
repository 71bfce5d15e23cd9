/* Lets the readers of tables read a table in JSON, by writing it as typed rows of text (see
 * table/rows.h). */
#ifndef EC_READ_JSON_ROWS_H
#define EC_READ_JSON_ROWS_H

#include "read/json/scan.h"
#include "read/reader.h"
#include "read/table/rows.h"

typedef struct {
    /* The rows, as arrays or as objects with the first one's fields; or else the columns. */
    ec_json items;
    bool by_columns;
    ec_json names;        /* an array of the columns' names, or absent */
    bool skips_first;     /* the first item is that array */
    ec_json extra_column; /* an array that is a further column, or absent */
    /* Each row is a point. An array of numbers in it is spread over as many columns, and its key or
     * its item in `ids` follows as a last column. */
    bool holds_points;
    ec_json ids;
    size_t max_rows;

    /* Set for a table by columns: each one's length and a hash of its keys. */
    size_t lengths[EC_MAX_CELLS];
    uint64_t key_hashes[EC_MAX_CELLS];
    ec_json columns[EC_MAX_CELLS];
} ec_json_rows;

typedef bool ec_rows_reader(ec_reader *reader, void *context, ec_error *error);

/* Calls `read` while the reader's text is the table as rows. Afterwards the text is the JSON again,
 * and the places that the reader has recorded point into it. Fails if `read` does, or if the rows
 * differ in shape. */
bool ec_read_json_rows(ec_reader *reader, ec_json_rows *rows, ec_rows_reader *read, void *context,
                       ec_error *error);

/* Sets the header to the names of a table by columns, and `columns` to their values. Members that
 * are no columns, such as a count of nodes, are passed over. Returns the number of columns. */
size_t ec_find_json_columns(ec_json holder, ec_row *header, ec_json columns[EC_MAX_CELLS]);

#endif
