/* The request's headers that the server reads, with repeated lines folded as RFC 9110 asks. */
#ifndef EC_HTTP_HEADERS_H
#define EC_HTTP_HEADERS_H

#include "base/buffer.h"

#include <microhttpd.h>

typedef enum {
    EC_ACCEPT_ENCODING,
    EC_REQUESTED_HEADERS,
    EC_CONTENT_ENCODING,
    EC_IF_NONE_MATCH,
    EC_PREFER,
    EC_TRANSFER_ENCODING,
    EC_EXPECT,
    EC_LIST_HEADER_COUNT, /* the rest have one value */
    EC_AUTHORIZATION = EC_LIST_HEADER_COUNT,
    EC_CONTENT_LENGTH,
    EC_HOST,
    EC_ORIGIN,
    EC_FETCH_SITE,
    EC_IDEMPOTENCY_KEY,
    EC_HEADER_COUNT
} ec_header_name;

typedef struct {
    const char *values[EC_HEADER_COUNT]; /* NULL if absent */
    ec_buffer joined[EC_LIST_HEADER_COUNT];
} ec_headers;

/* Fails if a header that has one value comes with two, or the body's framing is not understood.
 * *headers starts zeroed. */
bool ec_headers_read(ec_headers *headers, struct MHD_Connection *handle, ec_error *error);
void ec_headers_free(ec_headers *headers);

bool ec_accepts_gzip(const ec_headers *headers);

/* Fails for any Content-Encoding but one gzip. */
bool ec_declares_gzip(const ec_headers *headers, bool *gzip, ec_error *error);

/* In seconds. A preference that cannot be read is ignored, as RFC 7240 asks. */
double ec_preferred_wait(const ec_headers *headers);

#endif
