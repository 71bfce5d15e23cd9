/* Cryptographic hashes and unguessable random bytes. Seeded random numbers are in random.h. */
#ifndef EC_BASE_CRYPTO_H
#define EC_BASE_CRYPTO_H

#include "base/error.h"
#include "base/text.h"

enum {
    EC_DIGEST_SIZE = 32
};

/* Computes the SHA-256 of the concatenation of the `count` parts. */
void ec_digest(const ec_text *parts, size_t count, uint8_t digest[EC_DIGEST_SIZE]);

/* Fills `bytes` from the kernel's secure random generator. Fails if that gives fewer than
 * `size`. */
bool ec_secret_bytes(void *bytes, size_t size, ec_error *error);

#endif
