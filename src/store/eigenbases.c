/* The cached eigenbases, a row for each column. */
#include "store/session.h"

#include "base/clock.h"

#define IS_KEY "graph_id = ? AND laplacian = ? AND solver = ? AND numerics = ?"
#define KEY(key) (key).graph_id, (key).laplacian, (key).solver, (int64_t)(key).numerics

bool ec_store_load_columns(ec_store *store, ec_basis_key key, uint32_t first, uint32_t end,
                           ec_column_visitor *visit, void *context, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_READ, error);
    sqlite3_stmt *query = ec_query(
        session,
        "SELECT data FROM eigenvectors WHERE basis_seq = (SELECT seq FROM eigenbases WHERE " IS_KEY
        ") AND position >= ? AND position < ? ORDER BY position",
        "tttiii", KEY(key), (int64_t)first, (int64_t)end);
    while (ec_fetch(session, query) && visit(context, ec_column_blob(query, 0))) {
    }
    return ec_session_end(session);
}

bool ec_store_touch_basis(ec_store *store, ec_basis_key key, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_WRITE, error);
    ec_execute(session, ec_query(session, "UPDATE eigenbases SET used_at = ? WHERE " IS_KEY,
                                 "ittti", ec_wall_time(), KEY(key)));
    return ec_session_end(session);
}

bool ec_store_save_columns(ec_store *store, ec_basis_key key, uint32_t first,
                           const ec_buffer *blobs, size_t count, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_WRITE, error);
    int64_t seq = ec_fetch_integer(
        session,
        ec_query(session,
                 "INSERT INTO eigenbases (graph_id, laplacian, solver, numerics, used_at)"
                 " VALUES (?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET used_at = excluded.used_at"
                 " RETURNING seq",
                 "tttii", KEY(key), ec_wall_time()));
    ec_execute(session,
               ec_query(session, "DELETE FROM eigenvectors WHERE basis_seq = ? AND position >= ?",
                        "ii", seq, (int64_t)first));
    if (ec_fetch_integer(session,
                         ec_query(session, "SELECT count(*) FROM eigenvectors WHERE basis_seq = ?",
                                  "i", seq)) != first) {
        EC_REFUSE(session, EC_CONFLICT, "eigenbasis-evicted",
                  "The start of the basis is not cached.");
    }
    for (size_t i = 0; i < count; i++) {
        ec_execute(session, ec_query(session, "INSERT INTO eigenvectors VALUES (?, ?, ?)", "iib",
                                     seq, (int64_t)(first + i), ec_buffer_text(&blobs[i])));
    }
    ec_execute(session,
               ec_query(session,
                        "UPDATE eigenbases SET bytes = (SELECT coalesce(sum(length(data)), 0)"
                        " FROM eigenvectors WHERE basis_seq = ?1) WHERE seq = ?1",
                        "i", seq));
    return ec_session_end(session);
}

bool ec_store_cache_bytes(ec_store *store, size_t *bytes, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_READ, error);
    *bytes = (size_t)ec_fetch_integer(session,
                                      ec_query(session, "SELECT sum(bytes) FROM eigenbases", ""));
    return ec_session_end(session);
}

bool ec_store_evict_bases(ec_store *store, size_t bytes, ec_error *error) {
    size_t held = 0;
    bool ok = ec_store_cache_bytes(store, &held, error);
    if (!ok || held <= bytes) {
        return ok;
    }
    ec_session *session = ec_session_begin(store, EC_WRITE, error);
    ec_execute(session,
               ec_query(session,
                        "DELETE FROM eigenbases WHERE seq IN (SELECT seq FROM"
                        " (SELECT seq, sum(bytes) OVER (ORDER BY used_at DESC, seq DESC) AS newer"
                        " FROM eigenbases) WHERE newer > ?)",
                        "i", (int64_t)bytes));
    return ec_session_end(session);
}
