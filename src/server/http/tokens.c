#include "http/tokens.h"

#include "base/clock.h"
#include "store/store.h"

#include <jose/b64.h>
#include <stdlib.h>
#include <string.h>

/* Verifying a signature takes ten times as long as answering a status request, so verified
 * tokens are cached. The cache is set-associative: a token's digest selects a row, whose least
 * recently used entry is replaced. So two busy tokens in one row do not keep displacing each
 * other. */
enum {
    CACHE_ROWS = 2048,
    TOKENS_PER_ROW = 4
};

/* An issuer's clock may run ahead of ours, so a token is accepted this long before its "nbf". */
#define CLOCK_SKEW_SECONDS 60.0

typedef struct {
    uint8_t digest[EC_DIGEST_SIZE];
    uint64_t key_version; /* of the key set that verified it; 0 in an empty entry */
    double valid_from;    /* all three times are in seconds since 1970 */
    double valid_until;
    double used_at;
    char *owner;
} verified_token;

struct ec_tokens {
    ec_token_settings settings;
    ec_key_set keys;
    verified_token verified[CACHE_ROWS][TOKENS_PER_ROW];
};

#define REFUSE(error, ...) EC_FAIL(error, EC_UNAUTHORIZED, "unauthorized", __VA_ARGS__)

ec_tokens *ec_tokens_open(const ec_token_settings *settings, ec_error *error) {
    ec_tokens *tokens = calloc(1, sizeof *tokens);
    if (!tokens) {
        (void)EC_OUT_OF_MEMORY(error);
        return NULL;
    }
    tokens->settings = *settings;
    if (!ec_key_set_open(&tokens->keys, settings->keys, error)) {
        free(tokens);
        return NULL;
    }
    return tokens;
}

void ec_tokens_refresh(ec_tokens *tokens) {
    ec_key_set_refresh(&tokens->keys);
}

ec_key_set_status ec_tokens_key_status(const ec_tokens *tokens) {
    return tokens->keys.status;
}

/* Decodes a JSON object from base64url. Returns NULL if the text is anything else. */
static json_t *decode_object(ec_text text) {
    char *bytes = malloc(text.size + 1);
    size_t size = bytes ? jose_b64_dec_buf(text.data, text.size, bytes, text.size) : SIZE_MAX;
    json_t *object =
        size <= text.size
            ? json_loadb(bytes, size, JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, NULL)
            : NULL;
    free(bytes);
    if (!json_is_object(object)) {
        json_decref(object);
        return NULL;
    }
    return object;
}

/* Verifies the signature. On failure it reloads the key file and tries again, because the signer
 * may have just added its key. */
static bool is_signed(ec_key_set *keys, const json_t *jws, const json_t *header) {
    if (ec_key_set_verifies(keys, jws, header)) {
        return true;
    }
    uint64_t version = keys->version;
    ec_key_set_refresh(keys);
    return keys->version != version && ec_key_set_verifies(keys, jws, header);
}

/* Splits a token into header.payload.signature, and returns the payload's claims if the
 * signature is good. Otherwise returns NULL and sets the error. */
static json_t *signed_claims(ec_key_set *keys, ec_text token, ec_error *error) {
    ec_text head = ec_text_take(&token, '.');
    ec_text payload = ec_text_take(&token, '.');
    json_t *header = decode_object(head);
    json_t *claims = decode_object(payload);
    json_t *jws = json_pack("{ss% ss% ss%}", "protected", head.data, head.size, "payload",
                            payload.data, payload.size, "signature", token.data, token.size);
    bool ok = false;
    if (!header || !claims || !jws) {
        (void)REFUSE(error, "The token is wrong.");
    } else if (json_object_get(header, "crit")) {
        (void)REFUSE(error, "The token needs an extension (crit), and this server has none.");
    } else if (!is_signed(keys, jws, header)) {
        (void)REFUSE(
            error, "%s",
            keys->status.usable_keys == 0
                ? "This server has no key to verify users' tokens with (--jwt-keys)."
                : "The token is not signed by a key of this server's, with HS256, RS256 or ES256.");
    } else {
        ok = true;
    }
    json_decref(header);
    json_decref(jws);
    if (!ok) {
        json_decref(claims);
        return NULL;
    }
    return claims;
}

static bool is_same_text(ec_text listed, ec_text name) {
    return listed.size == name.size && memcmp(listed.data, name.data, name.size) == 0;
}

/* Whether the claim, which may be NULL or of any type, is a string that the list has. */
static bool is_one_of(const json_t *claim, const ec_name_list *list) {
    return json_is_string(claim) &&
           ec_is_listed(list, ec_text_of(json_string_value(claim)), is_same_text);
}

/* Whether the token is for one of the audiences. Its "aud" is a string or an array of strings. Some
 * providers' access tokens have none, and name their application in "client_id". */
static bool is_for_audience(const json_t *claims, const ec_name_list *audiences) {
    const json_t *named = json_object_get(claims, "aud");
    for (size_t i = 0; i < json_array_size(named); i++) {
        if (is_one_of(json_array_get(named, i), audiences)) {
            return true;
        }
    }
    return is_one_of(named ? named : json_object_get(claims, "client_id"), audiences);
}

static bool is_user_name(ec_text name) {
    for (size_t i = 0; i < name.size; i++) {
        if ((unsigned char)name.data[i] < ' ' || name.data[i] == '\x7F') {
            return false;
        }
    }
    return name.size > 0 && name.size <= EC_MAX_USER_NAME_BYTES;
}

/* Checks the claims that do not depend on the time. Of "exp" and "nbf" it checks only the types. */
static bool check_claims(const ec_token_settings *settings, const json_t *claims, ec_error *error) {
    if (!is_user_name(ec_text_of(json_string_value(json_object_get(claims, "sub"))))) {
        return REFUSE(error,
                      "The token must name its user in sub, as a string of 1 to %d bytes with no "
                      "ASCII control character.",
                      EC_MAX_USER_NAME_BYTES);
    }
    const json_t *start = json_object_get(claims, "nbf");
    if (!json_is_number(json_object_get(claims, "exp")) || (start && !json_is_number(start))) {
        return REFUSE(error,
                      "The token must have an exp. That and any nbf are numbers of seconds.");
    }
    if (settings->audiences.count > 0 && !is_for_audience(claims, &settings->audiences)) {
        return REFUSE(error, "The token's aud, or its client_id if it has no aud, does not name "
                             "this server (--jwt-audience).");
    }
    if (settings->issuers.count > 0 &&
        !is_one_of(json_object_get(claims, "iss"), &settings->issuers)) {
        return REFUSE(error,
                      "The token's iss is not an issuer that this server trusts (--jwt-issuer).");
    }
    return true;
}

/* Returns a new owner string for the user's name: its ASCII-only JSON form, without the quotes
 * (see EC_OPERATOR). Returns NULL on failure. */
static char *owner_of(const json_t *name) {
    char quoted[EC_OWNER_SIZE + 1];
    size_t size = json_dumpb(name, quoted, sizeof quoted, JSON_ENCODE_ANY | JSON_ENSURE_ASCII);
    return size > 2 && size <= sizeof quoted ? strndup(quoted + 1, size - 2) : NULL;
}

/* Checks a token's signature and claims, and fills its cache entry. */
static bool verify(ec_tokens *tokens, ec_text token, verified_token *verified, ec_error *error) {
    json_t *claims = signed_claims(&tokens->keys, token, error);
    bool ok = claims && check_claims(&tokens->settings, claims, error);
    if (ok) {
        verified->key_version = tokens->keys.version;
        verified->valid_from = json_number_value(json_object_get(claims, "nbf"));
        verified->valid_until = json_number_value(json_object_get(claims, "exp"));
        verified->owner = owner_of(json_object_get(claims, "sub"));
        ok = verified->owner || EC_OUT_OF_MEMORY(error);
    }
    json_decref(claims);
    return ok;
}

/* Returns the token's cache entry, and first verifies the token unless the current keys already
 * have. Returns NULL on failure. */
static verified_token *find_or_verify(ec_tokens *tokens, ec_text token,
                                      const uint8_t digest[EC_DIGEST_SIZE], ec_error *error) {
    verified_token *row = tokens->verified[(digest[0] << 8 | digest[1]) % CACHE_ROWS];
    verified_token *oldest = row;
    for (verified_token *known = row; known < row + TOKENS_PER_ROW; known++) {
        if (known->key_version == tokens->keys.version &&
            memcmp(known->digest, digest, EC_DIGEST_SIZE) == 0) {
            return known;
        }
        if (known->used_at < oldest->used_at) {
            oldest = known;
        }
    }
    verified_token fresh = {0};
    memcpy(fresh.digest, digest, EC_DIGEST_SIZE);
    if (!verify(tokens, token, &fresh, error)) {
        return NULL;
    }
    free(oldest->owner);
    *oldest = fresh;
    return oldest;
}

const char *ec_check_user_token(ec_tokens *tokens, ec_text token,
                                const uint8_t digest[EC_DIGEST_SIZE], ec_error *error) {
    verified_token *verified = find_or_verify(tokens, token, digest, error);
    if (!verified) {
        return NULL;
    }
    double now = (double)ec_wall_time() / 1000;
    verified->used_at = now;
    if (now >= verified->valid_until) {
        (void)REFUSE(error, "The token has expired. Get a new one.");
        return NULL;
    }
    if (now + CLOCK_SKEW_SECONDS < verified->valid_from) {
        (void)REFUSE(error, "The token is not valid yet (nbf).");
        return NULL;
    }
    return verified->owner;
}

void ec_tokens_free(ec_tokens *tokens) {
    if (!tokens) {
        return;
    }
    for (size_t row = 0; row < CACHE_ROWS; row++) {
        for (size_t i = 0; i < TOKENS_PER_ROW; i++) {
            free(tokens->verified[row][i].owner);
        }
    }
    ec_key_set_free(&tokens->keys);
    free(tokens);
}
