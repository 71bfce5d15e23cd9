/* The table of views. Routes, a job's links, `include` and the command's --view all follow it. */
#ifndef EC_VIEWS_VIEW_TABLE_H
#define EC_VIEWS_VIEW_TABLE_H

#include "views/view.h"

/* Ends with NULL. */
extern const ec_view_type *const ec_view_types[];

/* Finds a view by name, in any case, and gives its index in ec_view_types. With `only_linked`, only
 * a view that a job links to will do. The error names the `parameter` and lists its choices. */
bool ec_find_view_type(const char *parameter, ec_text name, bool only_linked, unsigned *index,
                       ec_error *error);

#endif
