#include "http/shares.h"

#include "base/arena.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

enum {
    /* A user gets one part in this many of the connections for uploads, another for long polls,
     * and one part of the memory. */
    SHARES = 8,
    MAX_UPLOADS = 32,
    MAX_WAITS = 64,
    SMALL_UPLOAD = 256 << 10 /* an upload up to this size is exempt from the share of memory */
};

/* What one user has in progress. It is freed when the user's last request ends. */
struct ec_user {
    const char *owner; /* points to `name`, except in a search key */
    size_t requests;
    size_t uploads;
    size_t waits;
    size_t upload_bytes;
    char name[];
};

/* The limit on requests is three shares, so a user who is at the limits of uploads and of long
 * polls can still make other requests. */
ec_shares ec_shares_make(size_t connections, size_t memory) {
    size_t share = EC_MAX(connections / SHARES, 1);
    return (ec_shares){.max_requests = 3 * share,
                       .max_uploads = EC_MIN(share, MAX_UPLOADS),
                       .max_waits = EC_MIN(share, MAX_WAITS),
                       .max_upload_bytes = memory / SHARES,
                       .max_single_upload = EC_MAX(memory / 2, SMALL_UPLOAD)};
}

static int compare_users(const void *left, const void *right) {
    return strcmp(((const ec_user *)left)->owner, ((const ec_user *)right)->owner);
}

/* Returns the owner's entry, which it creates if needed, or NULL if memory runs out. */
static ec_user *find_or_add(ec_shares *shares, const char *owner) {
    ec_user *const *known = tfind(&(ec_user){.owner = owner}, &shares->users, compare_users);
    if (known) {
        return *known;
    }
    size_t size = strlen(owner) + 1;
    ec_user *user = calloc(1, sizeof *user + size);
    if (!user) {
        return NULL;
    }
    user->owner = memcpy(user->name, owner, size);
    if (!tsearch(user, &shares->users, compare_users)) {
        free(user);
        return NULL;
    }
    return user;
}

bool ec_share_begin(ec_shares *shares, ec_share *share, const char *owner, bool uploads,
                    ec_error *error) {
    ec_user *user = find_or_add(shares, owner);
    if (!user) {
        return EC_OUT_OF_MEMORY(error);
    }
    if (user->requests >= shares->max_requests) {
        return EC_FAIL(error, EC_TOO_MANY, "too-many-requests",
                       "You have %zu requests in progress, which is a user's share. Wait for one.",
                       user->requests);
    }
    if (uploads && user->uploads >= shares->max_uploads) {
        return EC_FAIL(error, EC_TOO_MANY, "too-many-uploads",
                       "You have %zu uploads in progress, which is a user's share. Wait for one.",
                       user->uploads);
    }
    *share = (ec_share){.user = user, .uploads = uploads};
    user->requests++;
    if (uploads) {
        user->uploads++;
    }
    return true;
}

const char *ec_share_owner(const ec_share *share) {
    return share->user->owner;
}

static void end_upload(ec_share *share) {
    if (share->uploads) {
        share->user->uploads--;
        share->user->upload_bytes -= share->upload_bytes;
        share->uploads = false;
    }
}

/* A single upload may exceed the user's share of memory, and small uploads may continue beside
 * it. */
bool ec_share_receive(const ec_shares *shares, ec_share *share, size_t bytes, ec_error *error) {
    if (!share->uploads) {
        return true;
    }
    ec_user *user = share->user;
    share->upload_bytes += bytes;
    user->upload_bytes += bytes;
    if (share->upload_bytes > shares->max_single_upload) {
        end_upload(share);
        return EC_FAIL(
            error, EC_TOO_LARGE, "body-too-large",
            "A user's upload may have %zu bytes, half of the server's memory (--memory).",
            shares->max_single_upload);
    }
    size_t others = user->upload_bytes - share->upload_bytes;
    if (EC_MIN(others, share->upload_bytes) <= SMALL_UPLOAD ||
        user->upload_bytes <= shares->max_upload_bytes) {
        return true;
    }
    end_upload(share);
    return EC_FAIL(
        error, EC_TOO_MANY, "too-many-uploads",
        "Your uploads in progress fill a user's share of the memory. Send one at a time.");
}

bool ec_share_wait(const ec_shares *shares, ec_share *share) {
    end_upload(share);
    if (!share->user || share->waits) {
        return true;
    }
    if (share->user->waits >= shares->max_waits) {
        return false;
    }
    share->waits = true;
    share->user->waits++;
    return true;
}

void ec_share_end(ec_shares *shares, ec_share *share) {
    ec_user *user = share->user;
    if (!user) {
        return;
    }
    end_upload(share);
    if (share->waits) {
        user->waits--;
    }
    if (--user->requests == 0) {
        tdelete(user, &shares->users, compare_users);
        free(user);
    }
    *share = (ec_share){0};
}
