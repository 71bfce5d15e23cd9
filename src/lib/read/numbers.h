/* Parses numbers as people and spreadsheets write them, with a decimal comma or with separators
 * between thousands. */
#ifndef EC_READ_NUMBERS_H
#define EC_READ_NUMBERS_H

#include "detect/options.h"
#include "read/cell.h"

/* How a number was written. The other numbers in a file may resolve an ambiguous one. */
typedef enum {
    EC_NOT_A_NUMBER,
    EC_PLAIN_NUMBER,
    EC_DECIMAL_COMMA,   /* 2,5 */
    EC_AMBIGUOUS_COMMA, /* 1,234: read as 1.234, but may be 1234 */
    EC_AMBIGUOUS_POINT, /* 1.234: read as 1.234, but may be 1234 */
    EC_COMMAS_GROUP,    /* 1,234.5 or 1,234,567 */
    EC_POINTS_GROUP,    /* 1.234,5 or 1.234.567 */
    EC_NOTATION_COUNT
} ec_notation;

/* Parses the text into *value and returns its notation, or EC_NOT_A_NUMBER. Spaces and
 * apostrophes may also separate thousands. */
ec_notation ec_parse_local_number(ec_text text, double *value);

/* Parses a cell under the option `decimal`. With a stated mark, the result is EC_PLAIN_NUMBER, or
 * EC_NOT_A_NUMBER if the text contradicts that mark. A typed number always has a point. */
ec_notation ec_parse_cell(ec_cell cell, ec_decimal decimal, double *value);

/* Whether a file has numbers in this ambiguous notation, and another that shows their mark to
 * separate thousands. `seen` has a place or NULL for each notation. */
bool ec_proves_thousands(const char *const seen[EC_NOTATION_COUNT], ec_notation ambiguous);

/* Whether the text has a digit, consists of digits and ".,+-eE", and does not start with an e.
 * This tells numbers from words cheaply, without parsing them. */
bool ec_is_numeral(ec_text text);

#endif
