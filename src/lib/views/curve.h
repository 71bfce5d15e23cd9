/* Modularity against D, as JSON or CSV. */
#ifndef EC_VIEWS_CURVE_H
#define EC_VIEWS_CURVE_H

#include "views/view.h"

ec_view_writer ec_write_curve;

#endif
