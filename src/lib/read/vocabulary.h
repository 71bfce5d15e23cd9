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

/* Whether two names differ only in a pair of marks, as gene_A and gene_B do, or node1 and node2,
 * or from_id and to_id. */
bool ec_are_paired_names(ec_text left, ec_text right);

/* Whether `next` differs from `name` only in counting on, as friend3 does from friend2. */
bool ec_continues_series(ec_text name, ec_text next);

/* Whether a column with this name, such as "timestamp" or "year", holds times. */
bool ec_is_time_name(ec_text name);

/* Whether a column with this name says to which layer of a multiplex an edge belongs. */
bool ec_is_layer_name(ec_text name);

/* Whether a column with this name, such as "count" or "combined_score", is likely a weight. */
bool ec_is_weight_like_name(ec_text name);

/* Whether a column with this name, such as "index" or no name at all, only numbers the rows. */
bool ec_is_row_number_name(ec_text name);

/* Whether a column with this name holds numbers that are not weights, such as row numbers, ids,
 * times or coordinates. */
bool ec_is_non_weight_name(ec_text name);

/* Whether a column with this name, such as "Authors", usually lists people. */
bool ec_is_people_name(ec_text name);

/* Whether a row or column with this name, such as "Total", holds sums. */
bool ec_is_total_name(ec_text name);

/* The numbers that are taken for Unix times: those from 1989 to 2039. */
#define EC_FIRST_UNIX_TIME 600000000U
#define EC_LAST_UNIX_TIME 2200000000U

/* The relative error allowed between a total and the sum of its cells, which may have been
 * rounded. */
#define EC_TOTAL_TOLERANCE 0.02

#endif
