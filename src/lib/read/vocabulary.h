/* The names that files give to the ends of an edge and to its other fields, for tables and JSON
 * alike. Case and punctuation do not count. */
#ifndef EC_READ_VOCABULARY_H
#define EC_READ_VOCABULARY_H

#include "base/text.h"

typedef enum {
    EC_NAMES_UNKNOWN,
    EC_NAMES_POSSIBLE, /* such as start and end, which may also be times */
    EC_NAMES_LIKELY,   /* such as node1 and node2, which may also be nodes */
    EC_NAMES_CERTAIN
} ec_certainty;

typedef struct {
    ec_certainty certainty;
    size_t source; /* places in the list of names */
    size_t target;
} ec_named_ends;

/* Finds the best pair among a header's or an object's names. */
ec_named_ends ec_find_ends(const ec_text *names, size_t count);

/* `words` has a space on each side of each. */
bool ec_name_is(ec_text name, const char *words);

/* Of a column that only numbers the rows. */
bool ec_names_row_number(ec_text name);

/* Of that, or of a time or any other number that is no weight. */
bool ec_names_no_weight(ec_text name);

/* Of a row or a column of sums, which may be those of rounded cells. */
bool ec_names_total(ec_text name);
#define EC_ROUNDED_TOTAL 0.02

#endif
