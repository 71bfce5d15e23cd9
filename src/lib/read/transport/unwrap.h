/* Takes the wrappers off a body: compression, forms, archives, workbooks and encodings. */
#ifndef EC_READ_TRANSPORT_UNWRAP_H
#define EC_READ_TRANSPORT_UNWRAP_H

#include "base/memory_account.h"
#include "read/transport/files.h"

typedef struct {
    size_t max_size; /* of all that one layer unpacks to */
    ec_reservation *reservation;
    ec_options *options; /* which a form may add to */
    unsigned option_context;
    ec_warnings *warnings;
    ec_files files;
    ec_buffer form; /* that the files and some options may lie in */
} ec_unwrapping;

/* Replaces state->files by the files that they hold. Each is then UTF-8 text, a NumPy array, or
 * something from an archive that no format will take. The caller frees *state, whatever the
 * outcome. */
bool ec_unwrap(ec_unwrapping *state, ec_error *error);
void ec_unwrapping_free(ec_unwrapping *state);

/* Whether reading it may be far more work than its size says. */
bool ec_is_packed(ec_text body);

#endif
