/* Where a JSON document keeps its graph. */
#ifndef EC_READ_JSON_LAYOUT_H
#define EC_READ_JSON_LAYOUT_H

#include "read/json_scan.h"

typedef struct {
    ec_json nodes; /* may be absent */
    ec_json edges;
    bool mixed; /* nodes and edges share one array, as Cytoscape's elements do */
    bool directed;
    ec_json options;
    const char *fault; /* the value that an error is about */
} ec_json_layout;

bool ec_find_json_layout(ec_json root, ec_json_layout *layout, ec_error *error);

#endif
