/* Decompresses gzip uploads within a size limit, and compresses responses, with zlib. */
#ifndef EC_READ_TRANSPORT_GZIP_H
#define EC_READ_TRANSPORT_GZIP_H

#include "base/buffer.h"
#include "read/transport/allowance.h"

/* Tells whether the bytes start with the signature of gzip. */
bool ec_is_gzip(ec_text bytes);

/* Decompresses all members of a gzip file, and appends them to `plain`. Zero padding after a
 * member is ignored. Fails if the data is damaged, or exceeds the allowance or the memory
 * available. */
bool ec_gunzip(ec_text packed, ec_allowance *allowance, ec_buffer *plain, ec_error *error);

/* Compresses at zlib's fastest level, and appends to `packed`. Fails only for lack of memory. */
bool ec_gzip(ec_text plain, ec_buffer *packed, ec_error *error);

#endif
