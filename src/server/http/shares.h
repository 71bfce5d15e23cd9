/* Limits each user to a share of this server's connections and memory, so that no user can take
 * them all. The operator is not limited. Only the socket thread may use any of this. */
#ifndef EC_HTTP_SHARES_H
#define EC_HTTP_SHARES_H

#include "base/error.h"

typedef struct ec_user ec_user;

/* The limits for each user, and what the users have in progress. */
typedef struct {
    void *users; /* a tsearch tree of the users with a request in progress */
    size_t max_requests;
    size_t max_uploads;
    size_t max_waits;         /* long polls */
    size_t max_upload_bytes;  /* for a user's concurrent large uploads together */
    size_t max_single_upload; /* in bytes, for a single upload */
} ec_shares;

/* Derives the limits from the server's maximum of connections and its memory in bytes. */
ec_shares ec_shares_make(size_t connections, size_t memory);

/* What one request uses of its user's share. It starts zeroed, and stays so for the operator. */
typedef struct {
    ec_user *user;
    bool uploads; /* the request counts as an upload */
    bool waits;   /* the request counts as a long poll */
    size_t upload_bytes;
} ec_share;

/* Counts a new request for `owner`, and also an upload if `uploads`. Fails with EC_TOO_MANY if
 * the user is at either limit. */
bool ec_share_begin(ec_shares *shares, ec_share *share, const char *owner, bool uploads,
                    ec_error *error);

/* Counts `bytes` more of the request's body. Fails with EC_TOO_LARGE if this upload is too large
 * by itself, and with EC_TOO_MANY if the user's uploads are so together. */
bool ec_share_receive(const ec_shares *shares, ec_share *share, size_t bytes, ec_error *error);

/* The owner string of the request's user. It is valid until ec_share_end. */
const char *ec_share_owner(const ec_share *share);

/* Counts the request as a long poll, or returns false if the user has too many. In either case
 * it stops counting as an upload. */
bool ec_share_wait(const ec_shares *shares, ec_share *share);

/* Releases all that the request has counted, and zeroes *share. */
void ec_share_end(ec_shares *shares, ec_share *share);

#endif
