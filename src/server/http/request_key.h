/* The Idempotency-Key header of a submission, which lets a retry get the job of the first
 * attempt instead of a new one. */
#ifndef EC_HTTP_REQUEST_KEY_H
#define EC_HTTP_REQUEST_KEY_H

#include "http/request.h"

typedef struct {
    const char *name;                /* the header's value, or NULL if there is none */
    char hash[EC_REQUEST_HASH_SIZE]; /* of the id in the path, the query's options, and the body */
} ec_request_key;

/* Reads the header into *key and, if it is present, hashes the request. Fails unless the value
 * is 1 to 255 bytes of UTF-8. */
bool ec_read_request_key(const ec_request *request, ec_request_key *key, ec_error *error);

/* Sets request->job_id to the caller's earlier job with this key, or to the empty string if
 * there is none. Fails if that job came from a request with a different hash. */
bool ec_find_earlier_job(ec_request *request, const ec_request_key *key, ec_error *error);

#endif
