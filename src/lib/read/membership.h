/* A partition that a user gives: a label for each of some nodes. */
#ifndef EC_READ_MEMBERSHIP_H
#define EC_READ_MEMBERSHIP_H

#include "detect/options.h"

/* Starts zeroed but for the builders' reservation. Labels are numbered as `names` has them. */
typedef struct {
    ec_builder ids;
    ec_builder names;
    ec_buffer labels; /* uint32_t, for each id */
} ec_membership;

bool ec_membership_add(ec_membership *membership, ec_text id, ec_text name, ec_error *error);
void ec_membership_free(ec_membership *membership);

/* EC_NONE if it does not have the node. */
uint32_t ec_label_of(const ec_membership *membership, ec_text id);

/* Whether a label is a community's number as a job writes one: digits, with no leading zero. */
bool ec_parse_community_number(ec_text label, uint32_t *number);

/* From a checked object of node and label. A null label is none. */
bool ec_read_json_membership(ec_text text, ec_text object, ec_membership *membership,
                             ec_error *error);

/* From a checked list of ids. */
bool ec_read_json_ids(ec_text text, ec_text list, ec_builder *ids, ec_error *error);

/* Each is a name or a number from 1, or empty for the header to say. */
typedef struct {
    char node[EC_NAME_SIZE];
    char label[EC_NAME_SIZE];
} ec_label_columns;

/* From rows of node and label, perhaps under a header and among other columns. */
bool ec_read_table_membership(ec_text text, ec_label_columns given, ec_membership *membership,
                              ec_warnings *warnings, ec_error *error);

#endif
