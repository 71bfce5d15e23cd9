/* The communities as the nodes of a graph, in the form that D3's force layout takes. */
#ifndef EC_VIEWS_OVERVIEW_H
#define EC_VIEWS_OVERVIEW_H

#include "views/view.h"

ec_view_writer ec_write_overview;

#endif
