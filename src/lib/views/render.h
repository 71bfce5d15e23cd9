/* Writes any view, through its kind's own file. */
#ifndef EC_VIEWS_RENDER_H
#define EC_VIEWS_RENDER_H

#include "views/view.h"

ec_view_writer ec_write_view;

#endif
