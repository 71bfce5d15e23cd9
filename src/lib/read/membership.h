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

/* Gives a node the label `name`. Fails if the node has another label already. */
bool ec_membership_add(ec_membership *membership, ec_text id, ec_text name, ec_error *error);

/* Frees the ids, the names and the labels. */
void ec_membership_free(ec_membership *membership);

/* Returns the number of a node's label, or EC_NONE if the membership lacks the node. */
uint32_t ec_label_of(const ec_membership *membership, ec_text id);

/* Whether a label is a community's number as a job writes one: digits, with no leading zero. */
bool ec_parse_community_number(ec_text label, uint32_t *number);

/* Adds the labels in a JSON object such as {"a": 0}, which lies in `text` and has passed
 * ec_json_check. A node whose label is null gets none. */
bool ec_read_json_membership(ec_text text, ec_text object, ec_membership *membership,
                             ec_error *error);

/* Adds the ids in a JSON array, which lies in `text` and has passed ec_json_check. */
bool ec_read_json_ids(ec_text text, ec_text list, ec_builder *ids, ec_error *error);

/* The columns that options choose. Each is a name or a number from 1, or empty for the header to
 * say. */
typedef struct {
    char node[EC_NAME_SIZE];
    char label[EC_NAME_SIZE];
} ec_label_columns;

/* Adds the labels in a table of nodes and labels, which may have a header and other columns. Of a
 * cover, it takes each node's largest share. */
bool ec_read_table_membership(ec_text text, ec_label_columns given, ec_membership *membership,
                              ec_warnings *warnings, ec_error *error);

#endif
