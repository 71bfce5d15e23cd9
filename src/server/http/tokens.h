/* Verifies users' JSON Web Tokens (JWT). Only the socket thread may use an ec_tokens. */
#ifndef EC_HTTP_TOKENS_H
#define EC_HTTP_TOKENS_H

#include "base/crypto.h"
#include "http/key_set.h"
#include "http/name_list.h"

typedef struct {
    const char *keys;       /* the path of the key set, or NULL on a server without users */
    ec_name_list audiences; /* a token must be for one of these, unless there are none */
    ec_name_list issuers;   /* a token must be from one of these, unless there are none */
} ec_token_settings;

typedef struct ec_tokens ec_tokens;

/* Creates a verifier and loads its keys. Returns NULL on failure. */
ec_tokens *ec_tokens_open(const ec_token_settings *settings, ec_error *error);

/* Reloads the keys if their file has changed. Call it regularly. */
void ec_tokens_refresh(ec_tokens *tokens);

/* The state of the keys and their file, for monitoring. */
ec_key_set_status ec_tokens_key_status(const ec_tokens *tokens);

/* Checks a token's signature, claims and period of validity. `digest` is the token's ec_digest.
 * Returns its user's owner string, which is valid until the next call. Returns NULL, with
 * EC_UNAUTHORIZED, if the token is not acceptable. */
const char *ec_check_user_token(ec_tokens *tokens, ec_text token,
                                const uint8_t digest[EC_DIGEST_SIZE], ec_error *error);

/* Frees the verifier. Accepts NULL. */
void ec_tokens_free(ec_tokens *tokens);

#endif
