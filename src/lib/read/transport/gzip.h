/* Compressing answers, and inflating uploads within a limit. */
#ifndef EC_READ_TRANSPORT_GZIP_H
#define EC_READ_TRANSPORT_GZIP_H

#include "base/buffer.h"
#include "read/transport/allowance.h"

bool ec_is_gzip(ec_text bytes);

/* Inflates all members of a gzip file. */
bool ec_gunzip(ec_text packed, ec_allowance *allowance, ec_buffer *plain, ec_error *error);
bool ec_gzip(ec_text plain, ec_buffer *packed, ec_error *error);

#endif
