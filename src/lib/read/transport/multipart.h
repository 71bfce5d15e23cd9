/* multipart/form-data, as a browser's form and curl -F send it. */
#ifndef EC_READ_TRANSPORT_MULTIPART_H
#define EC_READ_TRANSPORT_MULTIPART_H

#include "read/transport/files.h"

bool ec_is_multipart(ec_text body);

/* Adds the form's files, which lie in the body, and takes its other fields as options. */
bool ec_read_multipart(ec_text body, ec_files *files, ec_options *options, unsigned option_context,
                       ec_error *error);

#endif
