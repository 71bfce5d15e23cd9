#include "http/key_set.h"

#include "base/arena.h"
#include "base/buffer.h"
#include "base/clock.h"
#include "common/log.h"

#include <errno.h>
#include <fcntl.h>
#include <jose/b64.h>
#include <jose/jwk.h>
#include <jose/jws.h>
#include <string.h>
#include <unistd.h>

enum {
    MAX_FILE_BYTES = 1 << 20
};

/* How long the keys outlast a file that cannot be read or parsed. It may be half written, which
 * should shut nobody out. But the edit that broke it may also have removed a key. */
#define GRACE_SECONDS 2.0

/* A supported type of key. Each type has exactly one algorithm, so a token cannot make the
 * server use a public key as an HMAC secret. */
typedef struct {
    const char *type;
    const char *algorithm;
    const char *curve; /* or NULL */
    /* The base64url members that such a key must have, and their decoded sizes. */
    struct {
        const char *name; /* or NULL */
        size_t min_bytes;
        size_t max_bytes;
    } parts[2];
} key_kind;

static const key_kind kinds[] = {
    {.type = "oct",
     .algorithm = "HS256",
     .parts = {{.name = "k", .min_bytes = 32, .max_bytes = 1024}}},
    {.type = "RSA",
     .algorithm = "RS256",
     .parts = {{.name = "n", .min_bytes = 256, .max_bytes = 2048},
               {.name = "e", .min_bytes = 1, .max_bytes = 8}}},
    /* Some libraries leave out a coordinate's leading zeros. */
    {.type = "EC",
     .algorithm = "ES256",
     .curve = "P-256",
     .parts = {{.name = "x", .min_bytes = 28, .max_bytes = 32},
               {.name = "y", .min_bytes = 28, .max_bytes = 32}}},
};

#define BAD_KEYS(error, set, format, ...)                                                          \
    EC_FAIL(error, EC_INVALID, "invalid-setting", "Cannot use the key file %s: " format,           \
            (set)->path, __VA_ARGS__)

static bool is_text(const json_t *value, const char *wanted) {
    return json_is_string(value) && strcmp(json_string_value(value), wanted) == 0;
}

/* Whether the key is of this kind, and may be used to verify signatures. */
static bool is_of_kind(const json_t *key, const key_kind *kind) {
    if (!is_text(json_object_get(key, "kty"), kind->type) ||
        !jose_jwk_prm(NULL, key, false, "verify")) {
        return false;
    }
    if (json_object_get(key, "alg") && !is_text(json_object_get(key, "alg"), kind->algorithm)) {
        return false;
    }
    return !kind->curve || is_text(json_object_get(key, "crv"), kind->curve);
}

/* Fails if a member of the key has the wrong size. */
static bool check_parts(const json_t *key, const key_kind *kind, ec_error *error) {
    for (size_t i = 0; i < EC_COUNT(kind->parts) && kind->parts[i].name; i++) {
        uint8_t bytes[2048];
        size_t size = jose_b64_dec(json_object_get(key, kind->parts[i].name), bytes, sizeof bytes);
        if (size < kind->parts[i].min_bytes || size > kind->parts[i].max_bytes) {
            return EC_FAIL(error, EC_INVALID, "invalid-setting",
                           "Its %s must be %zu to %zu bytes, in base64url with no padding.",
                           kind->parts[i].name, kind->parts[i].min_bytes, kind->parts[i].max_bytes);
        }
    }
    return true;
}

/* Returns the algorithm that the key verifies, or NULL with the reason why it cannot be used. */
static const char *find_algorithm(const json_t *key, ec_error *reason) {
    for (const key_kind *kind = kinds; kind < kinds + EC_COUNT(kinds); kind++) {
        if (is_of_kind(key, kind)) {
            return check_parts(key, kind, reason) ? kind->algorithm : NULL;
        }
    }
    ec_error_set(reason, EC_INVALID, "invalid-setting",
                 "It is not a key for verifying HS256, RS256 or ES256.");
    return NULL;
}

/* `place` is the key's index in the file. */
static void log_skipped(const json_t *key, size_t place, const char *reason) {
    const char *name = json_string_value(json_object_get(key, "kid"));
    ec_log_line line;
    ec_log_begin(&line, "warn", "jwt-key-skipped");
    ec_log_number(&line, "key", place + 1);
    if (name) {
        ec_log_field(&line, "kid", name);
    }
    ec_log_field(&line, "detail", reason);
    ec_log_end(&line);
}

/* Takes over `keys`, which may be NULL for none. */
static void replace_keys(ec_key_set *set, json_t *keys) {
    json_decref(set->keys);
    set->keys = keys;
    set->status.usable_keys = json_array_size(keys);
    set->version++;
}

/* Puts the usable keys of `listed` in force, and skips the others, as RFC 7517 asks. If it skips
 * all of them it fails, but the old keys are gone even so. */
static bool adopt_keys(ec_key_set *set, const json_t *listed, ec_error *error) {
    json_t *usable = json_array();
    for (size_t place = 0; place < json_array_size(listed); place++) {
        json_t *key = json_array_get(listed, place);
        ec_error reason;
        const char *algorithm = find_algorithm(key, &reason);
        if (!algorithm) {
            log_skipped(key, place, reason.detail);
        } else if (json_object_set_new(key, "alg", json_string(algorithm)) != 0 ||
                   json_array_append(usable, key) != 0) {
            json_decref(usable);
            return EC_OUT_OF_MEMORY(error);
        }
    }
    replace_keys(set, usable);
    set->status.skipped_keys = json_array_size(listed) - set->status.usable_keys;
    /* An empty list is allowed, as a way to shut every user out. */
    if (set->status.usable_keys == 0 && set->status.skipped_keys > 0) {
        return BAD_KEYS(error, set, "%s", "none of its keys verifies HS256, RS256 or ES256.");
    }
    return true;
}

/* Parses the file's text, and replaces the set's keys if it is a key set. Jansson's own error
 * message is left out, because it quotes the text, which may be a secret. */
static bool parse_keys(ec_key_set *set, ec_text text, ec_error *error) {
    json_error_t syntax;
    json_t *document = json_loadb(text.size ? text.data : "", text.size, 0, &syntax);
    if (!document) {
        return BAD_KEYS(error, set, "it is not JSON (line %d).", syntax.line);
    }
    const json_t *listed = json_object_get(document, "keys");
    bool ok = json_is_array(listed)
                  ? adopt_keys(set, listed, error)
                  : BAD_KEYS(error, set, "%s", "it must be a JSON Web Key Set: {\"keys\": [...]}.");
    json_decref(document);
    return ok;
}

static bool read_file(const ec_key_set *set, ec_buffer *text, ec_error *error) {
    int file = open(set->path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    ssize_t size = file < 0 ? -1 : 1;
    char block[4096];
    while (size > 0 && text->size <= MAX_FILE_BYTES && !text->failed) {
        size = read(file, block, sizeof block);
        ec_buffer_append(text, block, size > 0 ? (size_t)size : 0);
    }
    int cause = errno;
    if (file >= 0) {
        close(file);
    }
    if (size < 0) {
        return BAD_KEYS(error, set, "%s.", strerror_r(cause, block, sizeof block));
    }
    if (!ec_buffer_ok(text, error)) {
        return false;
    }
    if (size > 0) {
        return BAD_KEYS(error, set, "it has more than %d bytes.", MAX_FILE_BYTES);
    }
    return true;
}

typedef enum {
    UNCHANGED,
    LOADED,
    FAILED
} load_outcome;

/* Loads the keys unless the file is the same as last time, or fails in the same way. The content
 * is compared, because a file's modification time can stay the same through a change. */
static load_outcome load_if_changed(ec_key_set *set, ec_error *error) {
    ec_buffer text = {0};
    bool is_read = read_file(set, &text, error);
    uint8_t digest[EC_DIGEST_SIZE];
    ec_digest((ec_text[]){is_read ? ec_buffer_text(&text) : ec_text_of(error->detail)}, 1, digest);
    load_outcome outcome = UNCHANGED;
    if (memcmp(digest, set->last_seen, sizeof digest) != 0) {
        outcome = is_read && parse_keys(set, ec_buffer_text(&text), error) ? LOADED : FAILED;
        memcpy(set->last_seen, digest, sizeof digest);
    }
    /* A lack of memory is no fault of the file, which is therefore tried again. */
    if (outcome == FAILED && error->kind == EC_NO_MEMORY) {
        memset(set->last_seen, 0, sizeof set->last_seen);
    }
    ec_buffer_free(&text);
    return outcome;
}

bool ec_key_set_open(ec_key_set *set, const char *path, ec_error *error) {
    *set = (ec_key_set){.path = path};
    if (load_if_changed(set, error) != LOADED) {
        ec_key_set_free(set);
        return false;
    }
    return true;
}

void ec_key_set_refresh(ec_key_set *set) {
    ec_key_set_status *status = &set->status;
    ec_error error;
    load_outcome outcome = load_if_changed(set, &error);
    if (outcome == LOADED) {
        status->is_broken = false;
        ec_log("info", "jwt-keys-changed", set->path);
    } else if (outcome == FAILED) {
        if (!status->is_broken) {
            set->broken_since = ec_seconds();
        }
        status->is_broken = true;
        status->failed_reloads++;
        ec_log("error", "jwt-keys-broken", error.detail);
    }
    if (status->is_broken && status->usable_keys > 0 &&
        ec_seconds() >= set->broken_since + GRACE_SECONDS) {
        replace_keys(set, NULL);
        ec_log("error", "jwt-keys-dropped",
               "The key file is still broken. Every user's token is refused until it is mended.");
    }
}

/* An error callback that keeps the JOSE library from writing to standard error. */
static void stay_silent(void *context, const char *file, int line, uint64_t code,
                        const char *format, va_list values) {
    (void)context;
    (void)file;
    (void)line;
    (void)code;
    (void)format;
    (void)values;
}

/* Whether the token's header selects this key: by "alg", and by "kid" if both have one. Any key
 * or URL that the header itself supplies is ignored. */
static bool is_selected(const json_t *key, const json_t *header) {
    const json_t *own_name = json_object_get(key, "kid");
    const json_t *wanted_name = json_object_get(header, "kid");
    return json_equal(json_object_get(key, "alg"), json_object_get(header, "alg")) &&
           (!own_name || !wanted_name || json_equal(own_name, wanted_name));
}

bool ec_key_set_verifies(const ec_key_set *set, const json_t *jws, const json_t *header) {
    jose_cfg_t *jose = jose_cfg();
    if (!jose) {
        return false;
    }
    jose_cfg_set_err_func(jose, stay_silent, NULL);
    bool verified = false;
    for (size_t i = 0; !verified && i < json_array_size(set->keys); i++) {
        const json_t *key = json_array_get(set->keys, i);
        verified = is_selected(key, header) && jose_jws_ver(jose, jws, NULL, key, false);
    }
    jose_cfg_decref(jose);
    return verified;
}

void ec_key_set_free(ec_key_set *set) {
    json_decref(set->keys);
    set->keys = NULL;
}
