/* What may still be unpacked, within --max-body and the memory of the request. */
#ifndef EC_READ_TRANSPORT_ALLOWANCE_H
#define EC_READ_TRANSPORT_ALLOWANCE_H

#include "base/memory_account.h"

typedef struct {
    size_t limit;
    size_t used;
    ec_reservation *reservation;
} ec_allowance;

#define EC_BODY_TOO_LARGE(error, limit)                                                            \
    EC_FAIL(error, EC_TOO_LARGE, "body-too-large",                                                 \
            "The body may have %zu bytes, counted after decompression (--max-body).", limit)

static inline bool ec_spend(ec_allowance *allowance, size_t size, ec_error *error) {
    if (size > allowance->limit - allowance->used) {
        return EC_BODY_TOO_LARGE(error, allowance->limit);
    }
    allowance->used += size;
    return ec_reservation_grow(allowance->reservation, size, error);
}

#endif
