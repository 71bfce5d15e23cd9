/* Looks up a table's columns by the names in its header, and names them in advice. */
#ifndef EC_READ_TABLE_NAMES_H
#define EC_READ_TABLE_NAMES_H

#include "read/table/table.h"

/* Lists of names, in the form that ec_name_is_one_of takes. */
#define EC_NODE_NAMES " id node nodeid vertex name "
#define EC_ID_NAMES EC_NODE_NAMES "label key sharedname suid "
#define EC_LABEL_NAMES                                                                             \
    " community cluster group class membership partition module modularityclass category "
#define EC_INTERACTION_NAMES " interaction sharedinteraction "

/* Returns the first column whose name is one of `names`, or EC_NO_COLUMN. */
size_t ec_find_column(const ec_row *header, const char *names);

/* Returns the column that an option's value names, or EC_NO_COLUMN. The value is a name from the
 * header or, failing that, a number from 1. */
size_t ec_column_given(const ec_table *table, const char *value);

/* Returns the value by which an option selects the column: its name, or else its number. */
ec_text ec_column_name(const ec_row *header, size_t column, char digits[EC_DIGITS_SIZE]);

/* Returns the ends that the options name or, failing that, that the header's own words name. */
ec_named_ends ec_ends_in_header(const ec_options *options, const ec_row *header);

/* Finds the next two columns, from pair->source on, whose names differ only in a pair of marks,
 * such as gene_A and gene_B. Returns false if there are none. */
bool ec_find_paired_names(const ec_row *header, ec_named_ends *pair);

/* Refuses an option that names no column, and offers each column but `taken`. Returns false. */
bool ec_refuse_column(const ec_table *table, const char *option, const char *value, size_t taken,
                      ec_error *error);

/* Offers two columns as source and target, and `weight` too unless it is EC_NO_COLUMN. Appends the
 * same options to the message, which has room for `capacity` bytes. */
void ec_offer_ends(const ec_table *table, ec_named_ends ends, size_t weight, ec_choices *choices,
                   char *message, size_t capacity);

#endif
