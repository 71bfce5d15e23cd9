/* The cuts of the dendrogram that are worth showing. */
#ifndef EC_VIEWS_LEVELS_H
#define EC_VIEWS_LEVELS_H

#include "views/view.h"

ec_view_writer ec_write_levels;

bool ec_check_has_levels(bool is_signed, ec_error *error);

#endif
