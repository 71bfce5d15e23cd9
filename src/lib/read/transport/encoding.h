/* Detects an upload's character encoding, and converts it to UTF-8. */
#ifndef EC_READ_TRANSPORT_ENCODING_H
#define EC_READ_TRANSPORT_ENCODING_H

#include "base/buffer.h"
#include "base/memory_account.h"

/* Changes *text to UTF-8 with no byte-order mark. If it had to be converted, *text then points
 * into `converted`, which starts empty and is charged to the reservation.
 *
 * UTF-16 and UTF-32 are recognized by their first bytes. Other text that is not valid UTF-8 is
 * read in the encoding that its XML declaration names. Without one, the invalid bytes are read
 * as Windows-1252, with a warning. Fails if the encoding is unknown, the text is invalid in it,
 * or memory runs out. */
bool ec_decode_text(ec_text *text, ec_buffer *converted, ec_reservation *reservation,
                    ec_warnings *warnings, ec_error *error);

#endif
