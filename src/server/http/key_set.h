/* The keys that verify users' tokens: a JSON Web Key Set, in a file that may change while the
 * server runs. */
#ifndef EC_HTTP_KEY_SET_H
#define EC_HTTP_KEY_SET_H

#include "base/crypto.h"

#include <jansson.h>

typedef struct {
    const char *path;
    json_t *keys;                      /* an array of the usable keys, each with its "alg" set */
    uint64_t version;                  /* rises whenever the keys change */
    uint8_t last_seen[EC_DIGEST_SIZE]; /* the digest of the file, or of the error in reading it */
} ec_key_set;

/* Loads the keys from `path`, which must outlive the set. Fails if the file cannot be read, is
 * not a key set, has a malformed key, or has keys but no usable one. */
bool ec_key_set_open(ec_key_set *set, const char *path, ec_error *error);

/* Reads the file again. If it is broken, that is logged once and the old keys stay in force. */
void ec_key_set_refresh(ec_key_set *set);

/* Whether one of the keys verifies the signature, with that key's own algorithm. `jws` is a JSON
 * Web Signature in the flattened form, and `header` is its decoded protected header. */
bool ec_key_set_verifies(const ec_key_set *set, const json_t *jws, const json_t *header);

/* Frees the keys. */
void ec_key_set_free(ec_key_set *set);

/* Whether `value` is the JSON string `wanted`. It may be NULL or of any type, as a member of a
 * key or a claim can be. */
bool ec_json_is_text(const json_t *value, const char *wanted);

#endif
