/* multipart/form-data, as a browser's form and curl -F send it. */
#ifndef EC_READ_TRANSPORT_MULTIPART_H
#define EC_READ_TRANSPORT_MULTIPART_H

#include "detect/options.h"

bool ec_is_multipart(ec_text body);

/* Narrows *body to the graph file, and takes the form's other fields as options. */
bool ec_read_multipart(ec_text *body, ec_options *options, unsigned scope, ec_error *error);

#endif
