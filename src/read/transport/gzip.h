/* Compressing answers, and inflating uploads within a limit. */
#ifndef EC_READ_TRANSPORT_GZIP_H
#define EC_READ_TRANSPORT_GZIP_H

#include "base/buffer.h"
#include "base/memory_account.h"

bool ec_is_gzip(ec_text bytes);

/* Inflates all members of a gzip file, to at most `limit` bytes, charging them to the reservation.
 */
bool ec_gunzip(ec_text packed, size_t limit, ec_reservation *reservation, ec_buffer *plain,
               ec_error *error);
bool ec_gzip(ec_text plain, ec_buffer *packed, ec_error *error);

#define EC_BODY_TOO_LARGE(error, limit)                                                            \
    EC_FAIL(error, EC_TOO_LARGE, "body-too-large",                                                 \
            "The body may have %zu bytes, counted after decompression (--max-body).", limit)

#endif
