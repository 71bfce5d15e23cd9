#ifndef EC_TESTS_FUZZ_FUZZ_H
#define EC_TESTS_FUZZ_FUZZ_H

#include "base/buffer.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void require(bool promise) {
    if (!promise) {
        abort();
    }
}

/* An error reaches a client as JSON, so it must be well-formed UTF-8. */
static inline void check_error(const ec_error *error) {
    ec_text detail = ec_text_of(error->detail);
    ec_text pointer = ec_text_of(error->pointer);
    require(error->code && detail.size > 0 && ec_utf8_prefix(detail) == detail.size &&
            ec_utf8_prefix(pointer) == pointer.size);
}

#endif
