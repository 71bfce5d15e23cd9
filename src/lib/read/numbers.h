/* Numbers as people and spreadsheets write them, with a decimal comma or separated thousands. */
#ifndef EC_READ_NUMBERS_H
#define EC_READ_NUMBERS_H

#include "base/text.h"

typedef enum {
    EC_NOT_A_NUMBER,
    EC_PLAIN_NUMBER,
    EC_DECIMAL_COMMA,  /* 2,5 */
    EC_DOUBTFUL_COMMA, /* 1,234, read as 1.234 */
    EC_DOUBTFUL_POINT, /* 1.234, read so */
    EC_COMMAS_GROUP,   /* 1,234.5 or 1,234,567 */
    EC_POINTS_GROUP,   /* 1.234,5 or 1.234.567 */
    EC_NOTATION_COUNT
} ec_notation;

ec_notation ec_parse_local_number(ec_text text, double *value);

/* Made of what numbers are made of. A quick test, for telling words from numbers. */
bool ec_is_numeral(ec_text text);

#endif
