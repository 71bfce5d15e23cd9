/* Detects an upload's character encoding, and converts it to UTF-8. */
#ifndef EC_READ_TRANSPORT_ENCODING_H
#define EC_READ_TRANSPORT_ENCODING_H

#include "base/buffer.h"
#include "base/memory_account.h"

/* Leaves *text as UTF-8 with no byte-order mark. If it had to be converted, it then lies in
 * `converted`. Reads UTF-16, UTF-32 and what XML declares, and takes other bytes that are not UTF-8
 * as Windows-1252. */
bool ec_decode_text(ec_text *text, ec_buffer *converted, ec_reservation *reservation,
                    ec_warnings *warnings, ec_error *error);

#endif
