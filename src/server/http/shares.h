/* Each user's share of this server's connections and memory, so that none can take them all. All
 * of it belongs to the socket thread. The operator has no share, and so no bound. */
#ifndef EC_HTTP_SHARES_H
#define EC_HTTP_SHARES_H

#include "base/error.h"

typedef struct ec_user ec_user;

typedef struct {
    void *users; /* a search tree of those with a request in progress */
    size_t max_requests;
    size_t max_uploads;
    size_t max_waits;
    size_t max_upload_bytes; /* of several large ones together */
    size_t largest_upload;
} ec_shares;

ec_shares ec_shares_of(size_t connections, size_t memory);

/* What one request takes of its user's share. It starts zeroed, and stays so for the operator. */
typedef struct {
    ec_user *user;
    bool uploads;
    bool waits;
    size_t upload_bytes;
} ec_share;

/* Each fails past the user's share. */
bool ec_share_begin(ec_shares *shares, ec_share *share, const char *owner, bool uploads,
                    ec_error *error);
bool ec_share_receive(const ec_shares *shares, ec_share *share, size_t bytes, ec_error *error);

/* Valid until the request ends. */
const char *ec_share_owner(const ec_share *share);

/* Whether the request may be a long poll. Its upload is over either way. */
bool ec_share_wait(const ec_shares *shares, ec_share *share);
void ec_share_end(ec_shares *shares, ec_share *share);

#endif
