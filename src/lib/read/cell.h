/* A cell of a table or a matrix, and the one test for a missing value. */
#ifndef EC_READ_CELL_H
#define EC_READ_CELL_H

#include "base/text.h"

/* Delimited text has only the first two types. Sheets and JSON state the others. */
typedef enum {
    EC_CELL_BARE,    /* text without quotes, which may spell a number or a missing value */
    EC_CELL_QUOTED,  /* text in quotes, which may spell a number */
    EC_CELL_STRING,  /* a JSON string */
    EC_CELL_NUMBER,  /* a number with a decimal point, whatever the option `decimal` says */
    EC_CELL_BOOLEAN, /* 1 or 0 in a sheet, true or false in JSON */
    EC_CELL_DATE,    /* a sheet's date, as its number of days */
    EC_CELL_MISSING  /* a sheet's error, or JSON's null */
} ec_cell_type;

typedef struct {
    ec_text text; /* trimmed; if it is in quotes, what lies between them */
    ec_cell_type type;
} ec_cell;

static inline bool ec_cell_is_quoted(ec_cell cell) {
    return cell.type == EC_CELL_QUOTED || cell.type == EC_CELL_STRING;
}

/* Whether the cell has no value: it is empty, null, an unquoted NA, or a spreadsheet's error such
 * as #N/A. Where a number is expected, null and None count too; elsewhere they are words. */
bool ec_cell_is_missing(ec_cell cell, bool expects_number);

#endif
