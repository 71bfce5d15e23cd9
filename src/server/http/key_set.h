/* The keys that users' tokens are signed with: a JSON Web Key Set in a file that may change. */
#ifndef EC_HTTP_KEY_SET_H
#define EC_HTTP_KEY_SET_H

#include "base/crypto.h"

#include <jansson.h>

typedef struct {
    const char *path;
    json_t *keys;                      /* those that can verify, each with its "alg" */
    uint64_t version;                  /* rises whenever they change */
    uint8_t last_seen[EC_DIGEST_SIZE]; /* of the file, or of why it could not be read */
} ec_key_set;

bool ec_key_set_open(ec_key_set *set, const char *path, ec_error *error);

/* Reads the file again. A broken one is logged once, and changes nothing. */
void ec_key_set_refresh(ec_key_set *set);

/* Whether one of the keys made the signature, with the algorithm that suits it. `jws` is in the
 * flattened form, and `header` is its protected header. */
bool ec_key_set_verifies(const ec_key_set *set, const json_t *jws, const json_t *header);

void ec_key_set_free(ec_key_set *set);

/* For a member of a key or a claim, which may be missing or of any type. */
bool ec_json_is_text(const json_t *value, const char *wanted);

#endif
