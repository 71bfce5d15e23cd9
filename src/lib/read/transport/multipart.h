/* Parses multipart/form-data, as a browser's form and curl -F send it. */
#ifndef EC_READ_TRANSPORT_MULTIPART_H
#define EC_READ_TRANSPORT_MULTIPART_H

#include "read/transport/files.h"

/* Tells whether the body starts as a form does: with a boundary line, and then a "Content-"
 * header. */
bool ec_is_multipart(ec_text body);

/* Adds the form's files to `files`, pointing into the body. A field named "graph", "file" or
 * "data" counts as a file, one named "options" holds options as JSON, and any other sets the
 * option of its name. Empty fields are skipped. Fails if the form is truncated, has too many
 * files, or has an option that is invalid in `option_context`. */
bool ec_read_multipart(ec_text body, ec_files *files, ec_options *options, unsigned option_context,
                       ec_error *error);

#endif
