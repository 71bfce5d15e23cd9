/* A job's own copy of its start, for the nodes of its graph, with those that are fixed. */
#ifndef EC_READ_START_H
#define EC_READ_START_H

#include "read/upload.h"

bool ec_encode_start(ec_upload *upload, const ec_graph *graph, const ec_graph_summary *size,
                     ec_buffer *blob, ec_error *error);

#endif
