/* The request headers that the server reads. Repeated lines of a list header are joined with
 * commas, as RFC 9110 specifies. */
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
    EC_LIST_HEADER_COUNT, /* the headers above are lists; those below have one value */
    EC_AUTHORIZATION = EC_LIST_HEADER_COUNT,
    EC_CONTENT_LENGTH,
    EC_HOST,
    EC_ORIGIN,
    EC_FETCH_SITE,
    EC_IDEMPOTENCY_KEY,
    EC_HEADER_COUNT
} ec_header_name;

typedef struct {
    const char *values[EC_HEADER_COUNT];    /* NULL if absent */
    ec_buffer joined[EC_LIST_HEADER_COUNT]; /* storage for the values of repeated lines */
} ec_headers;

/* Fills *headers, which must be zeroed. Fails if a single-valued header comes with two different
 * values, or if Transfer-Encoding is anything but chunked. */
bool ec_headers_read(ec_headers *headers, struct MHD_Connection *handle, ec_error *error);

/* Frees the joined values. */
void ec_headers_free(ec_headers *headers);

/* Whether Accept-Encoding lists gzip with a quality above 0. */
bool ec_accepts_gzip(const ec_headers *headers);

/* Sets *gzip to whether Content-Encoding says that the body is gzipped. Fails for any other
 * coding except identity, and for gzip applied twice. */
bool ec_declares_gzip(const ec_headers *headers, bool *gzip, ec_error *error);

/* Returns the seconds of "Prefer: wait=N", or 0 if there is none. A preference that cannot be
 * parsed is ignored, as RFC 7240 specifies. */
double ec_preferred_wait(const ec_headers *headers);

#endif
