/* The communities at one cut of the dendrogram, as JSON or CSV. */
#ifndef EC_VIEWS_PARTITION_H
#define EC_VIEWS_PARTITION_H

#include "views/view.h"

ec_view_writer ec_write_partition;

#endif
