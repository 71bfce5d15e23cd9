/* Turns a handler's outcome into an HTTP response: problem documents, compression, ETags and
 * headers. request.h declares these functions. */
#include "http/request.h"

#include "base/crypto.h"
#include "common/documents.h"
#include "common/log.h"
#include "read/transport/gzip.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MIN_COMPRESSED_BYTES = 1400, /* a smaller answer fits in about one packet anyway */
    ETAG_BYTES = 12              /* how much of the digest an ETag shows */
};

/* The Content-Security-Policy for HTML and SVG. */
#define CONTENT_POLICY                                                                             \
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src "        \
    "'self'; "                                                                                     \
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

bool ec_answer(ec_request *request, unsigned status, const char *media_type) {
    request->status = status;
    request->media_type = media_type;
    return true;
}

bool ec_answer_json(ec_request *request, unsigned status) {
    ec_buffer_puts(&request->answer, "\n");
    return ec_answer(request, status, "application/json");
}

bool ec_continue_on(ec_request *request, ec_request_queue *queue, ec_step *step) {
    request->next_queue = queue;
    request->next_step = step;
    return true;
}

void ec_answer_problem(ec_request *request, const ec_error *error) {
    ec_buffer_free(&request->answer);
    ec_buffer_free(&request->body);
    ec_reservation_release(&request->memory);
    request->etag[0] = '\0';
    request->next_step = NULL;
    request->problem_code = error->code;
    ec_write_document(&request->answer, ec_problem_json(error));
    ec_buffer_puts(&request->answer, "\n");
    ec_answer(request, ec_http_status(error->kind), "application/problem+json");
    if (request->status == MHD_HTTP_INTERNAL_SERVER_ERROR) {
        ec_log("error", "request-failed", error->detail);
    }
}

void ec_run_step(ec_request *request, ec_step *step) {
    ec_error error;
    request->next_step = NULL;
    request->next_queue = NULL;
    request->waits = false;
    /* Whatever a step writes counts against the server's memory as it is written. */
    ec_buffer_budget budget = {.reservation = &request->memory};
    request->answer.budget = &budget;
    bool ok = step(request, &error) && ec_buffer_ok(&request->answer, &error);
    request->answer.budget = NULL;
    if (!ok) {
        ec_answer_problem(request, &error);
    }
}

void ec_compress_answer(ec_request *request) {
    if (!request->accepts_gzip || request->gzipped || request->answer.size < MIN_COMPRESSED_BYTES) {
        return;
    }
    ec_buffer packed = {0};
    ec_error error;
    /* Without memory for a second copy, the answer is sent as it is. */
    request->gzipped = ec_reservation_grow(&request->memory, request->answer.size, &error) &&
                       ec_gzip(ec_buffer_text(&request->answer), &packed, &error);
    if (request->gzipped) {
        ec_buffer_free(&request->answer);
        request->answer = packed;
    } else {
        ec_buffer_free(&packed);
    }
}

/* The request's slot in the server's cache of answer sizes, hashed from the second half of its
 * ETag. A 304 must carry the full answer's Content-Length, so the cache saves building the
 * answer just to measure it. */
static ec_answer_size *size_slot(const ec_request *request) {
    size_t hash = strtoull(request->etag + strlen("W/\"") + ETAG_BYTES, NULL, 16);
    return &request->server->sizes[(hash + request->accepts_gzip) % EC_REMEMBERED_SIZES];
}

/* Makes the answer a 304 that stands for a body of `size` bytes. */
static bool answer_not_modified(ec_request *request, size_t size) {
    ec_buffer_free(&request->answer);
    request->gzipped = false;
    request->omitted_size = size;
    return ec_answer(request, MHD_HTTP_NOT_MODIFIED, NULL);
}

bool ec_answer_if_unchanged(ec_request *request, ec_text identity) {
    uint8_t digest[EC_DIGEST_SIZE];
    char digits[2 * ETAG_BYTES + 1];
    ec_digest(&identity, 1, digest);
    ec_hex(digest, ETAG_BYTES, digits);
    /* Weak, because the plain and the compressed answer share it. */
    snprintf(request->etag, sizeof request->etag, "W/\"%s\"", digits);
    const char *known = request->headers.values[EC_IF_NONE_MATCH];
    request->client_has_it = known && (strstr(known, request->etag + 2) || strcmp(known, "*") == 0);
    if (!request->client_has_it) {
        return false;
    }
    const ec_answer_size *slot = size_slot(request);
    if (slot->accepts_gzip != request->accepts_gzip || strcmp(slot->etag, request->etag) != 0) {
        return false; /* the size is unknown, so the answer must be built */
    }
    return answer_not_modified(request, slot->size);
}

/* Caches the size of a finished answer, and replaces the answer by a 304 if the client already
 * has it. */
static void remember_size(ec_request *request) {
    ec_answer_size *slot = size_slot(request);
    *slot = (ec_answer_size){.accepts_gzip = request->accepts_gzip, .size = request->answer.size};
    memcpy(slot->etag, request->etag, sizeof slot->etag);
    if (request->client_has_it) {
        answer_not_modified(request, slot->size);
    }
}

/* The body callback of a 304, which has a length but no body. */
static ssize_t never_read(void *context, uint64_t position, char *bytes, size_t size) {
    (void)context;
    (void)position;
    (void)bytes;
    (void)size;
    return MHD_CONTENT_READER_END_WITH_ERROR;
}

/* The headers that a CORS preflight allows: those that it asks for, or else the API's own. */
static const char *allowed_headers(const ec_request *request) {
    const char *asked = request->headers.values[EC_REQUESTED_HEADERS];
    if (asked) {
        return asked;
    }
    return "Authorization, Content-Type, Content-Encoding, If-None-Match, Prefer, Idempotency-Key";
}

/* Adds the response's headers. One whose value is NULL or empty is left out. */
static bool add_headers(const ec_request *request, bool then_close, struct MHD_Response *response) {
    unsigned status = request->status;
    bool cors = request->origin != NULL;
    bool preflight = cors && strcmp(request->method, "OPTIONS") == 0;
    bool renders = request->media_type &&
                   (strstr(request->media_type, "html") || strstr(request->media_type, "svg"));
    bool retry = status == MHD_HTTP_ACCEPTED || status == MHD_HTTP_TOO_MANY_REQUESTS ||
                 status == MHD_HTTP_SERVICE_UNAVAILABLE;
    const char *const headers[][2] = {
        {"Content-Type", request->media_type},
        {"Content-Encoding", request->gzipped ? "gzip" : NULL},
        {"X-Content-Type-Options", "nosniff"},
        {"Content-Security-Policy", renders ? CONTENT_POLICY : NULL},
        {"Cache-Control", request->etag[0] ? "private, no-cache" : "no-store"},
        {"Vary", "Origin, Accept-Encoding"},
        {"ETag", request->etag},
        {"Location", request->location},
        {"Allow", status == MHD_HTTP_METHOD_NOT_ALLOWED || status == MHD_HTTP_NO_CONTENT
                      ? request->allow
                      : NULL},
        {"Retry-After", retry ? "1" : NULL},
        {"WWW-Authenticate", status == MHD_HTTP_UNAUTHORIZED ? ec_token_challenge(request) : NULL},
        {"Connection", then_close || status == MHD_HTTP_SERVICE_UNAVAILABLE ? "close" : NULL},
        {"Access-Control-Allow-Origin", request->origin},
        {"Access-Control-Expose-Headers", cors ? "Location, Retry-After, ETag" : NULL},
        {"Access-Control-Allow-Methods", preflight ? request->allow : NULL},
        {"Access-Control-Allow-Headers", preflight ? allowed_headers(request) : NULL},
        {"Access-Control-Max-Age", preflight ? "600" : NULL},
    };
    for (size_t i = 0; i < EC_COUNT(headers); i++) {
        if (headers[i][1] && headers[i][1][0] &&
            MHD_add_response_header(response, headers[i][0], headers[i][1]) != MHD_YES) {
            return false;
        }
    }
    return true;
}

enum MHD_Result ec_send_answer(ec_request *request, bool then_close) {
    if (request->status == MHD_HTTP_OK && request->etag[0]) {
        remember_size(request);
    }
    /* Release the memory that building the answer took, so that a slow reader holds only the answer
     * itself. */
    ec_error error;
    ec_buffer_free(&request->body);
    ec_reservation_release(&request->memory);
    if (!ec_reservation_grow(&request->memory, request->answer.size, &error)) {
        request->gzipped = false;
        ec_answer_problem(request, &error);
    }
    struct MHD_Response *response =
        request->status == MHD_HTTP_NOT_MODIFIED
            ? MHD_create_response_from_callback(request->omitted_size, 1, never_read, NULL, NULL)
            : MHD_create_response_from_buffer(request->answer.size, request->answer.data,
                                              MHD_RESPMEM_PERSISTENT);
    if (!response) {
        return MHD_NO;
    }
    enum MHD_Result queued = add_headers(request, then_close, response)
                                 ? MHD_queue_response(request->handle, request->status, response)
                                 : MHD_NO;
    MHD_destroy_response(response);
    return queued;
}
