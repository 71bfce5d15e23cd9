/* The names that files give to the ends of an edge and to its other fields, in tables and JSON
 * alike. Names are compared without regard to case or punctuation. */
#ifndef EC_READ_VOCABULARY_H
#define EC_READ_VOCABULARY_H

#include "base/text.h"

/* How sure it is that a pair of names stands for the source and the target. */
typedef enum {
    EC_NAMES_UNKNOWN,  /* no known pair was found */
    EC_NAMES_POSSIBLE, /* such as start and end, which may also be times */
    EC_NAMES_LIKELY,   /* such as node1 and node2, which may also be node ids */
    EC_NAMES_CERTAIN   /* such as source and target */
} ec_certainty;

typedef struct {
    ec_certainty certainty;
    size_t source; /* an index into the list of names */
    size_t target; /* an index into the list of names */
} ec_named_ends;

/* Finds the source and the target among a table's column names or an object's keys. Returns the
 * most preferred known pair, or the certainty EC_NAMES_UNKNOWN. */
ec_named_ends ec_find_ends(const ec_text *names, size_t count);

/* Whether the name is one of `words`. Those are in lower case, without punctuation, and each has
 * a space on both sides: "Row_ID" is in " id rowid ". */
bool ec_name_is_one_of(ec_text name, const char *words);

/* Whether a column with this name, such as "index" or no name at all, only numbers the rows. */
bool ec_is_row_number_name(ec_text name);

/* Whether a column with this name holds numbers that are not weights, such as row numbers, ids,
 * times or coordinates. */
bool ec_is_non_weight_name(ec_text name);

/* Whether a row or column with this name, such as "Total", holds sums. */
bool ec_is_total_name(ec_text name);

/* The relative error allowed between a total and the sum of its cells, which may have been
 * rounded. */
#define EC_TOTAL_TOLERANCE 0.02

#endif
