/* Each node with all of its communities. */
#ifndef EC_VIEWS_COVER_H
#define EC_VIEWS_COVER_H

#include "views/view.h"

ec_view_writer ec_write_cover;

#endif
