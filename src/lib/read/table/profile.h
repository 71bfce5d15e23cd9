/* Summarises the values in a table's first rows, as evidence for the roles of its columns. */
#ifndef EC_READ_TABLE_PROFILE_H
#define EC_READ_TABLE_PROFILE_H

#include "read/table/table.h"

enum {
    EC_PROFILE_ROWS = 2000
};

/* What one column holds. Missing values are not counted. */
typedef struct {
    uint32_t numbers;
    uint32_t words;
    uint32_t dates;
    uint32_t fractions; /* numbers that are not whole */
    uint32_t zeros;
    double min;
    double max;
    double last;
    bool ever_falls;        /* some number is below the one before it */
    bool has_unround_value; /* some number is not a multiple of a million */
} ec_profile;

/* Fills the zeroed profiles of the first `count` columns from at most `max_rows` rows. */
void ec_profile_columns(ec_row_cursor rows, size_t max_rows, ec_profile *columns, size_t count);

/* Whether the column holds dates, or Unix times in seconds or a thousandth part of them. */
bool ec_holds_times(const ec_profile *column);

/* How far two columns draw on one set of ids, in the first EC_PROFILE_ROWS rows. */
typedef struct {
    size_t rows;
    size_t distinct[2]; /* the number of different values in each */
    size_t shared;      /* the values that both have */
    size_t loops;       /* the rows in which both have the same value */
    double similarity;  /* Jaccard's: the shared values as a part of all values */
} ec_overlap;

ec_overlap ec_overlap_of(ec_row_cursor rows, size_t left, size_t right);

#endif
