/* What must be unguessable or free of collisions. Seeded numbers are in random.h. */
#ifndef EC_BASE_CRYPTO_H
#define EC_BASE_CRYPTO_H

#include "base/error.h"
#include "base/text.h"

enum {
    EC_DIGEST_SIZE = 32
};

/* The SHA-256 of the parts, end to end. */
void ec_digest(const ec_text *parts, size_t count, uint8_t digest[EC_DIGEST_SIZE]);

bool ec_secret_bytes(void *bytes, size_t size, ec_error *error);

#endif
