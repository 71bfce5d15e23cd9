/* Unpacks a body into plain files. It undoes compression, multipart forms, archives, workbooks and
 * text encodings, which may be nested. */
#ifndef EC_READ_TRANSPORT_UNWRAP_H
#define EC_READ_TRANSPORT_UNWRAP_H

#include "base/memory_account.h"
#include "read/transport/files.h"

typedef struct {
    size_t max_size; /* the limit on the total that one layer unpacks to */
    ec_reservation *reservation;
    ec_options *options; /* a form's fields are added to these */
    unsigned option_context;
    ec_warnings *warnings;
    ec_files files;
    ec_buffer form; /* the form's bytes, which files and options may point into */
} ec_unwrapping;

/* Replaces state->files by the files that they hold. Each is then UTF-8 text, a NumPy array, or
 * something from an archive that no format will take. The caller frees *state, whatever the
 * outcome. */
bool ec_unwrap(ec_unwrapping *state, ec_error *error);

/* Frees the files and the form. */
void ec_unwrapping_free(ec_unwrapping *state);

#endif
