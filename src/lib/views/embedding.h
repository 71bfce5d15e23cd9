/* The nodes as points, as JSON or CSV. Beyond the result's kept dimensions it shows zeros. */
#ifndef EC_VIEWS_EMBEDDING_H
#define EC_VIEWS_EMBEDDING_H

#include "views/view.h"

ec_view_writer ec_write_embedding;

#endif
