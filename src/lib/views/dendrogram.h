/* The dendrogram as a list of merges, as Newick or as nested JSON. */
#ifndef EC_VIEWS_DENDROGRAM_H
#define EC_VIEWS_DENDROGRAM_H

#include "views/view.h"

ec_view_writer ec_write_dendrogram;

#endif
