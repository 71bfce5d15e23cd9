#include "store/owners.h"

#include "base/crypto.h"

#include <stdio.h>

#define MIB 1048576.0

enum {
    ADVICE_SIZE = 256,
    OWNER_HASH_BYTES = (EC_GRAPH_KEY_SIZE - EC_GRAPH_ID_SIZE - 1) / 2
};

ec_graph_key ec_key_for(const ec_access *access, const char *graph_id) {
    ec_graph_key key;
    if (ec_is_operator(access)) {
        snprintf(key.text, sizeof key.text, "%s", graph_id);
        return key;
    }
    uint8_t digest[EC_DIGEST_SIZE];
    char digits[2 * OWNER_HASH_BYTES + 1];
    ec_digest((ec_text[]){ec_text_of(access->caller)}, 1, digest);
    ec_hex(digest, OWNER_HASH_BYTES, digits);
    snprintf(key.text, sizeof key.text, "%s/%s", graph_id, digits);
    return key;
}

/* SQLite needs no lock, because it has one writer at a time. */
void ec_lock_owner(ec_session *session, const ec_access *access) {
    if (access->uses_round_robin && access->store->driver->is_shared) {
        ec_execute(ec_query(session, "SELECT pg_advisory_xact_lock(hashtextextended(?1, 0))", "t",
                            access->caller));
    }
}

static void check_jobs(ec_session *session, const ec_access *access, size_t added) {
    size_t unfinished = (size_t)ec_fetch_integer(ec_query(
        session,
        "SELECT count(*) FROM jobs WHERE" EC_OWNED_BY_USER "AND status IN ('queued', 'running')",
        "t", access->caller));
    if (unfinished + added > access->quota.max_jobs) {
        EC_FAIL_SESSION(
            session, EC_TOO_MANY, "too-many-jobs",
            "You have %zu unfinished jobs, and a user may have %zu (--user-max-jobs). Wait "
            "for one to end, or cancel one.",
            unfinished, access->quota.max_jobs);
    }
}

/* A subquery with the graph key and the size of each graph and job of the user ?1, where ?2 is
 * EC_ROW_BYTES. The graph ?3 is left out, because the addition already counts it. */
#define OWNED_BYTES                                                                                \
    "(SELECT id AS graph_id, bytes + ?2 AS bytes FROM graphs WHERE" EC_OWNED_BY_USER               \
    "AND id <> ?3 "                                                                                \
    "UNION ALL SELECT graph_id, bytes + ?2 FROM jobs WHERE" EC_OWNED_BY_USER ") AS owned"

/* Opens a query that contains OWNED_BYTES. */
static ec_session *query_owned(ec_session *session, const char *sql, const ec_access *access,
                               ec_addition added) {
    return ec_query(session, sql, "tit", access->caller, (int64_t)EC_ROW_BYTES, added.graph->text);
}

/* Writes a sentence for the error message that names the graph which, with its jobs, takes the
 * most space. */
static void describe_largest_graph(ec_session *session, const ec_access *access, ec_addition added,
                                   char advice[ADVICE_SIZE]) {
    if (!ec_fetch(
            query_owned(session,
                        "SELECT graph_id, CAST(sum(bytes) AS BIGINT) AS total FROM " OWNED_BYTES
                        " GROUP BY graph_id ORDER BY total DESC LIMIT 1",
                        access, added))) {
        return;
    }
    ec_text key = ec_text_of(ec_column_text(session, 0));
    double size = (double)ec_column_integer(session, 1) / MIB;
    if (ec_text_is(key, added.graph->text)) {
        snprintf(advice, ADVICE_SIZE, " The other jobs on this graph take the most: %.3g MiB.",
                 size);
    } else {
        snprintf(advice, ADVICE_SIZE,
                 " DELETE /v1/graphs/%.*s frees the most: %.3g MiB, with its jobs.",
                 EC_GRAPH_ID_SIZE - 1, key.data, size);
    }
}

static void fail_storage_full(ec_session *session, const ec_access *access, size_t used,
                              ec_addition added) {
    double limit = (double)access->quota.max_storage / MIB;
    if (added.bytes > access->quota.max_storage) {
        EC_FAIL_SESSION(
            session, EC_TOO_LARGE, "storage-full",
            "This takes %.3g MiB, and a user may store %.3g MiB (--user-max-storage), so it "
            "would not help to delete graphs or jobs. Use a smaller graph.",
            (double)added.bytes / MIB, limit);
        return;
    }
    char advice[ADVICE_SIZE] = "";
    describe_largest_graph(session, access, added, advice);
    EC_FAIL_SESSION(
        session, EC_TOO_LARGE, "storage-full",
        "This takes %.3g MiB, and your other graphs and results take %.3g of the %.3g MiB that a "
        "user may store (--user-max-storage). Delete graphs or jobs.%s",
        (double)added.bytes / MIB, (double)used / MIB, limit, advice);
}

static void check_storage(ec_session *session, const ec_access *access, ec_addition added) {
    size_t used = (size_t)ec_fetch_integer(
        query_owned(session, "SELECT CAST(sum(bytes) AS BIGINT) FROM " OWNED_BYTES, access, added));
    if (used + added.bytes > access->quota.max_storage) {
        fail_storage_full(session, access, used, added);
    }
}

void ec_check_quota(ec_session *session, const ec_access *access, ec_addition added) {
    if (access->quota.max_jobs > 0 && added.jobs > 0) {
        check_jobs(session, access, added.jobs);
    }
    if (access->quota.max_storage > 0) {
        check_storage(session, access, added);
    }
}
