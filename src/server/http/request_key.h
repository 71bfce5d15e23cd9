/* The Idempotency-Key of a submission, by which a retry gets the first job. */
#ifndef EC_HTTP_REQUEST_KEY_H
#define EC_HTTP_REQUEST_KEY_H

#include "http/request.h"

typedef struct {
    const char *name;                /* NULL if there is none */
    char hash[EC_REQUEST_HASH_SIZE]; /* of the path, the options in the query, and the body */
} ec_request_key;

bool ec_read_request_key(const ec_request *request, ec_request_key *key, ec_error *error);

/* Sets the request's job_id, or empties it. Fails if the key came with another request. */
bool ec_find_earlier_job(ec_request *request, const ec_request_key *key, ec_error *error);

#endif
