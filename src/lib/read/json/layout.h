/* Finds where a JSON document keeps its nodes and edges, which differs from tool to tool. */
#ifndef EC_READ_JSON_LAYOUT_H
#define EC_READ_JSON_LAYOUT_H

#include "read/json/scan.h"

/* The parts of a document. A part that was not found is absent. */
typedef struct {
    ec_json nodes;
    ec_json edges;
    ec_json holder;         /* the innermost object or array that was searched */
    ec_json adjacency;      /* a matrix, or lists of neighbours */
    bool says_matrix;       /* the key of `adjacency` calls it a matrix */
    bool is_edge_index;     /* `edges` is an edge_index: [[sources], [targets]] */
    ec_json columns;        /* a table's column names, which pandas lists separately */
    ec_json row_names;      /* an array called index, labels, names or ids */
    ec_json weights;        /* the edges' weights, if they have an array of their own */
    bool mixed;             /* nodes and edges share one array, as Cytoscape's elements do */
    bool nodes_are_guessed; /* `nodes` is called "vertices", and may be something else */
    bool directed;          /* the document says that the graph is directed */
    bool undirected;        /* it says the opposite; both are false if it says nothing */
    ec_json options;        /* eigencut's options, at the top of the document */
    ec_json unused_list;    /* the largest list that is not used */
    const char *error_at;   /* after a failure, the value that the error is about */
} ec_json_layout;

/* Fills `layout`, descending through wrappers such as "graph" or "elements". Finding no graph is
 * not a failure. Fails if there are several graphs or an empty list of them, two lists of one
 * kind, or a list that is neither an array nor an object. */
bool ec_find_json_layout(ec_json root, ec_json_layout *layout, ec_error *error);

/* Whether a key, such as "nodes" or "graph", has a meaning to ec_find_json_layout. */
bool ec_is_layout_name(ec_json key);

#endif
