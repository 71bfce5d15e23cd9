/* Users' signed tokens (JWT). All of it belongs to the socket thread. */
#ifndef EC_HTTP_TOKENS_H
#define EC_HTTP_TOKENS_H

#include "base/crypto.h"

typedef struct {
    const char *keys;     /* a file, or NULL on a server without users */
    const char *audience; /* this and the issuer are NULL where any will do */
    const char *issuer;
} ec_token_settings;

typedef struct ec_tokens ec_tokens;

ec_tokens *ec_tokens_open(const ec_token_settings *settings, ec_error *error);

/* Takes up a change of the keys. Call it regularly. */
void ec_tokens_refresh(ec_tokens *tokens);

/* The owner that the token stands for, valid until the next call; NULL on failure. `digest` is that
 * of the token. */
const char *ec_check_user_token(ec_tokens *tokens, ec_text token,
                                const uint8_t digest[EC_DIGEST_SIZE], ec_error *error);

void ec_tokens_free(ec_tokens *tokens);

#endif
