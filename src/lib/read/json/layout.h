/* Where a JSON document keeps its graph. */
#ifndef EC_READ_JSON_LAYOUT_H
#define EC_READ_JSON_LAYOUT_H

#include "read/json/scan.h"

/* What is not found is absent. */
typedef struct {
    ec_json nodes;
    ec_json edges;
    ec_json holder;    /* the innermost object or array that was looked into */
    ec_json adjacency; /* a matrix, or lists of neighbours */
    bool says_matrix;
    bool says_columns; /* edge_index */
    ec_json columns;   /* the names of a table's columns, which pandas keeps apart */
    ec_json row_names;
    ec_json weights;         /* of the edges, in a list of their own */
    bool mixed;              /* nodes and edges share one array, as Cytoscape's elements do */
    bool nodes_are_doubtful; /* their list has a name that other things have too */
    bool directed;
    bool undirected; /* it says so, which is more than not saying the other */
    ec_json options;
    ec_json left_over; /* the largest list that is not used */
    const char *fault; /* the value that an error is about */
} ec_json_layout;

bool ec_find_json_layout(ec_json root, ec_json_layout *layout, ec_error *error);

/* Whether the key of a member is one that the search above knows. */
bool ec_is_layout_name(ec_json key);

#endif
