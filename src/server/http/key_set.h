/* The keys that verify users' tokens: a JSON Web Key Set, in a file that may change while the
 * server runs. */
#ifndef EC_HTTP_KEY_SET_H
#define EC_HTTP_KEY_SET_H

#include "base/crypto.h"

#include <jansson.h>

typedef struct {
    size_t usable_keys;    /* that are in force */
    size_t skipped_keys;   /* of the last file that was a key set */
    size_t failed_reloads; /* a file that stays broken in the same way counts once */
    bool is_broken;        /* the latest reload failed */
} ec_key_set_status;

typedef struct {
    const char *path;
    json_t *keys;                      /* an array of the usable keys, each with its "alg" set */
    uint64_t version;                  /* rises whenever the keys change */
    uint8_t last_seen[EC_DIGEST_SIZE]; /* the digest of the file, or of the error in reading it */
    double broken_since;               /* by ec_seconds; meaningful while status.is_broken */
    ec_key_set_status status;
} ec_key_set;

/* Loads the keys from `path`, which must outlive the set. A key that cannot be used is logged and
 * skipped. Fails if the file cannot be read, is not a key set, or has keys but no usable one. */
bool ec_key_set_open(ec_key_set *set, const char *path, ec_error *error);

/* Reads the file again. Any key set replaces the keys, even if none of its own is usable. If the
 * file cannot be read or is not a key set, the old keys last two more seconds, and then none is in
 * force until it is mended. Each failure is logged once. */
void ec_key_set_refresh(ec_key_set *set);

/* Whether one of the keys verifies the signature, with that key's own algorithm. `jws` is a JSON
 * Web Signature in the flattened form, and `header` is its decoded protected header. */
bool ec_key_set_verifies(const ec_key_set *set, const json_t *jws, const json_t *header);

/* Frees the keys. */
void ec_key_set_free(ec_key_set *set);

#endif
