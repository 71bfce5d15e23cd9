#include "http/request_key.h"

#include "base/crypto.h"
#include "read/transport/multipart.h"

#include <string.h>

enum {
    MAX_KEY_BYTES = 255
};

/* Mixes the body into `digest`. Clients draw a new multipart boundary for each attempt, so only
 * the text between the boundaries is hashed. */
static void digest_body(ec_text body, uint8_t digest[EC_DIGEST_SIZE]) {
    ec_text rest = ec_text_trim(body);
    ec_text boundary = ec_is_multipart(body) ? ec_text_take_line(&rest) : (ec_text){0};
    for (const char *end = ""; end;) {
        end = boundary.size ? memmem(body.data, body.size, boundary.data, boundary.size) : NULL;
        ec_text piece = {body.data, end ? (size_t)(end - body.data) : body.size};
        ec_digest((ec_text[]){{(const char *)digest, EC_DIGEST_SIZE}, piece}, 2, digest);
        body = ec_text_after(body, end ? piece.size + boundary.size : 0);
    }
}

bool ec_read_request_key(const ec_request *request, ec_request_key *key, ec_error *error) {
    key->name = request->headers.values[EC_IDEMPOTENCY_KEY];
    if (!key->name) {
        return true;
    }
    ec_text name = ec_text_of(key->name);
    if (name.size == 0 || name.size > MAX_KEY_BYTES || ec_utf8_prefix(name) < name.size) {
        return EC_FAIL(error, EC_UNPARSABLE, "invalid-header",
                       "An Idempotency-Key is text of 1 to %d bytes, such as a UUID.",
                       MAX_KEY_BYTES);
    }
    uint8_t digest[EC_DIGEST_SIZE];
    ec_digest((ec_text[]){ec_text_of(request->id)}, 1, digest);
    /* The options' digests are added together, so that their order does not matter. */
    for (const ec_parameter *option = request->parameters;
         option < request->parameters + request->parameter_count; option++) {
        uint8_t term[EC_DIGEST_SIZE];
        ec_digest((ec_text[]){option->name, {"=", 1}, option->value}, 3, term);
        for (size_t i = 0; i < EC_DIGEST_SIZE; i++) {
            digest[i] += term[i];
        }
    }
    digest_body(ec_buffer_text(&request->body), digest);
    ec_hex(digest, sizeof digest, key->hash);
    return true;
}

bool ec_find_earlier_job(ec_request *request, const ec_request_key *key, ec_error *error) {
    char hash[EC_REQUEST_HASH_SIZE];
    request->job_id[0] = '\0';
    if (!key->name) {
        return true;
    }
    if (!ec_store_find_key(&request->access, key->name, request->job_id, hash, error)) {
        return false;
    }
    if (request->job_id[0] && strcmp(hash, key->hash) != 0) {
        return EC_FAIL(
            error, EC_INVALID, "idempotency-key-reused",
            "This Idempotency-Key came with another graph or other options before. Use a "
            "new key for a new job.");
    }
    return true;
}
