/* One community's nodes, best connected first, and the edges among them. It uploads as it is. */
#ifndef EC_VIEWS_COMMUNITY_H
#define EC_VIEWS_COMMUNITY_H

#include "views/view.h"

ec_view_writer ec_write_community;

#endif
