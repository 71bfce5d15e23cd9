/* Limits how many bytes an upload may expand to as it is decompressed or unpacked, so that a
 * small archive cannot exhaust memory. */
#ifndef EC_READ_TRANSPORT_ALLOWANCE_H
#define EC_READ_TRANSPORT_ALLOWANCE_H

#include "base/memory_account.h"

typedef struct {
    size_t limit;                /* in bytes; --max-body in the server */
    size_t used;                 /* bytes counted so far */
    ec_reservation *reservation; /* the request's memory, which is charged for them too */
} ec_allowance;

#define EC_BODY_TOO_LARGE(error, limit)                                                            \
    EC_FAIL(error, EC_TOO_LARGE, "body-too-large",                                                 \
            "The body may have %zu bytes, counted after decompression (--max-body).", limit)

/* Counts `size` more bytes. Fails if they exceed the limit, or the reservation cannot grow. */
static inline bool ec_allowance_spend(ec_allowance *allowance, size_t size, ec_error *error) {
    if (size > allowance->limit - allowance->used) {
        return EC_BODY_TOO_LARGE(error, allowance->limit);
    }
    allowance->used += size;
    allowance->reservation->unpacked += size;
    return ec_reservation_grow(allowance->reservation, size, error);
}

#endif
