#include "base/crypto.h"

#include <nettle/sha2.h>
#include <sys/random.h>

void ec_digest(const ec_text *parts, size_t count, uint8_t digest[EC_DIGEST_SIZE]) {
    struct sha256_ctx hash;
    sha256_init(&hash);
    for (size_t i = 0; i < count; i++) {
        sha256_update(&hash, parts[i].size, (const uint8_t *)parts[i].data);
    }
    sha256_digest(&hash, EC_DIGEST_SIZE, digest);
}

bool ec_secret_bytes(void *bytes, size_t size, ec_error *error) {
    if (getrandom(bytes, size, 0) != (ssize_t)size) {
        return EC_FAIL(error, EC_INTERNAL, "no-randomness", "The system gave no random bytes.");
    }
    return true;
}
