/* The tables of the eigenbasis cache: a row of `eigenbases` for each basis, and a row of
 * `eigenvectors` for each of its columns. */
#include "store/session.h"

/* The SQL condition that selects one basis. KEY gives its four parameters. */
#define IS_KEY "graph_id = ?1 AND laplacian = ?2 AND solver = ?3 AND numerics = ?4"
#define KEY(key) (key).graph->text, (key).laplacian, (key).solver, (int64_t)(key).numerics

bool ec_store_lock_basis(ec_store *store, ec_basis_key key, const char *claim, bool *locked,
                         ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_WRITE_BRIEF, error);
    *locked =
        ec_execute(ec_query(
            session,
            "INSERT INTO basis_locks VALUES (?1, ?2, ?3, ?4) ON CONFLICT (graph_id, laplacian, "
            "solver) DO UPDATE SET claim = ?4 WHERE basis_locks.claim = ?4 OR NOT EXISTS (SELECT "
            "FROM jobs WHERE status = 'running' AND jobs.claim = basis_locks.claim)",
            "tttt", key.graph->text, key.laplacian, key.solver, claim)) > 0;
    return ec_session_end(session);
}

bool ec_store_unlock_basis(ec_store *store, ec_basis_key key, const char *claim, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_WRITE_BRIEF, error);
    ec_execute(ec_query(session, "DELETE FROM basis_locks WHERE graph_id = ?1 AND claim = ?2", "tt",
                        key.graph->text, claim));
    return ec_session_end(session);
}

bool ec_store_load_columns(ec_store *store, ec_basis_key key, uint32_t first, uint32_t end,
                           ec_column_visitor *visit, void *context, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_READ, error);
    ec_query(
        session,
        "SELECT data FROM eigenvectors WHERE basis_seq = (SELECT seq FROM eigenbases WHERE " IS_KEY
        ") AND position >= ?5 AND position < ?6 ORDER BY position",
        "tttiii", KEY(key), (int64_t)first, (int64_t)end);
    while (ec_fetch(session) && visit(context, ec_column_value(session, 0, 'b').bytes)) {
    }
    return ec_session_end(session);
}

bool ec_store_touch_basis(ec_store *store, ec_basis_key key, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_WRITE, error);
    ec_execute(ec_query(session,
                        EC_LOCKING(session,
                                   "UPDATE eigenbases SET used_at = now_ms() WHERE seq = (SELECT "
                                   "seq FROM eigenbases WHERE " IS_KEY,
                                   "FOR UPDATE SKIP LOCKED", ")"),
                        "ttti", KEY(key)));
    return ec_session_end(session);
}

bool ec_store_save_columns(ec_store *store, ec_basis_key key, uint32_t first,
                           const ec_buffer *blobs, size_t count, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_WRITE, error);
    int64_t seq = ec_fetch_integer(
        ec_query(session,
                 "INSERT INTO eigenbases (graph_id, laplacian, solver, numerics, used_at) VALUES "
                 "(?1, ?2, ?3, ?4, now_ms()) ON CONFLICT (graph_id, laplacian, solver, numerics) "
                 "DO UPDATE SET used_at = excluded.used_at RETURNING seq",
                 "ttti", KEY(key)));
    ec_execute(ec_query(session, "DELETE FROM eigenvectors WHERE basis_seq = ?1 AND position >= ?2",
                        "ii", seq, (int64_t)first));
    if (ec_fetch_integer(ec_query(session, "SELECT count(*) FROM eigenvectors WHERE basis_seq = ?1",
                                  "i", seq)) != first) {
        EC_FAIL_SESSION(session, EC_CONFLICT, "eigenbasis-evicted",
                        "The start of the basis is not cached.");
    }
    for (size_t i = 0; i < count; i++) {
        ec_execute(ec_query(session, "INSERT INTO eigenvectors VALUES (?1, ?2, ?3)", "iib", seq,
                            (int64_t)(first + i), ec_buffer_text(&blobs[i])));
    }
    ec_execute(ec_query(session,
                        "UPDATE eigenbases SET bytes = (SELECT coalesce(sum(length(data)), 0) FROM "
                        "eigenvectors WHERE basis_seq = ?1) WHERE seq = ?1",
                        "i", seq));
    return ec_session_end(session);
}

bool ec_store_cache_bytes(ec_store *store, size_t *bytes, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_READ, error);
    *bytes = (size_t)ec_fetch_integer(
        ec_query(session, "SELECT CAST(sum(bytes) AS BIGINT) FROM eigenbases", ""));
    return ec_session_end(session);
}

bool ec_store_evict_bases(ec_store *store, size_t bytes, ec_error *error) {
    size_t held = 0;
    bool ok = ec_store_cache_bytes(store, &held, error);
    if (!ok || held <= bytes) {
        return ok;
    }
    ec_session *session = ec_session_begin(store, EC_WRITE, error);
    ec_execute(ec_query(
        session,
        "DELETE FROM eigenbases WHERE seq IN (SELECT seq FROM (SELECT seq, sum(bytes) OVER (ORDER "
        "BY used_at DESC, seq DESC) AS newer FROM eigenbases) AS ranked WHERE newer > ?1)",
        "i", (int64_t)bytes));
    return ec_session_end(session);
}
