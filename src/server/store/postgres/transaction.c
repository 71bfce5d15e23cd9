#include "store/postgres/transaction.h"

#include "store/postgres/connection.h"

#include <stdio.h>

enum {
    SCRIPT_SIZE = 640
};

/* How many seconds we wait for the database, and how long it waits for a lock. Its wait is the
 * shorter, because closing a connection does not stop its statement, and each abandoned
 * statement would occupy a backend. */
#define BRIEF_TIMEOUT 5.0
#define BRIEF_LOCK_WAIT "'2s'"
#define WRITE_TIMEOUT 30.0
#define WRITE_LOCK_WAIT "'25s'"

/* The settings of every session, where `set` is "SET" or "SET LOCAL". The idle timeout keeps a
 * replica that freezes within a transaction from holding its locks for ever. */
#define SETTINGS(set)                                                                              \
    set " lock_timeout = " BRIEF_LOCK_WAIT "; " set " synchronous_commit = off; " set              \
        " idle_in_transaction_session_timeout = '10s';"

/* Makes the database abort a slow statement once our connection has closed. */
#define WATCH_CLIENT(set) set " client_connection_check_interval = '1s';"

/* Makes the commit wait for the disk. The operator's own value of synchronous_commit is kept
 * unless it is off, because it may also require a standby's confirmation. */
#define BE_DURABLE                                                                                 \
    "SET LOCAL synchronous_commit TO DEFAULT; SELECT set_config('synchronous_commit', 'on', "      \
    "true) WHERE current_setting('synchronous_commit') = 'off';"

#define BEGIN "BEGIN ISOLATION LEVEL READ COMMITTED"

/* The statement that begins a transaction in each mode. */
static const char *const begin_statements[] = {
    /* A standby refuses READ WRITE, and so cannot give an answer that is out of date. */
    [EC_READ] = BEGIN " READ WRITE;",
    [EC_WRITE_BRIEF] = BEGIN ";",
    [EC_WRITE] = BEGIN ";",
    [EC_WRITE_DURABLY] = BEGIN ";",
};

/* What each mode adds to SETTINGS. */
static const char *const mode_settings[] = {
    [EC_READ] = "",
    [EC_WRITE_BRIEF] = "",
    [EC_WRITE] = "SET LOCAL lock_timeout = " WRITE_LOCK_WAIT,
    [EC_WRITE_DURABLY] = BE_DURABLE "SET LOCAL lock_timeout = " WRITE_LOCK_WAIT,
};

void ec_postgres_apply_settings(ec_session *session) {
    ec_postgres_peer peer = ec_postgres_peer_of(session);
    if (peer.is_direct) {
        char script[SCRIPT_SIZE];
        snprintf(script, sizeof script, "%s%s SET default_transaction_isolation = 'read committed'",
                 SETTINGS("SET"), peer.can_watch_client ? WATCH_CLIENT("SET") : "");
        ec_postgres_script(session, script);
    }
}

static bool needs_transaction(const ec_session *session) {
    return session->mode >= EC_WRITE || !ec_postgres_peer_of(session).is_direct;
}

static const char *settings_for_transaction(ec_postgres_peer peer) {
    if (peer.is_direct) {
        return "";
    }
    return peer.can_watch_client ? SETTINGS("SET LOCAL") WATCH_CLIENT("SET LOCAL")
                                 : SETTINGS("SET LOCAL");
}

void ec_postgres_begin(ec_session *session) {
    ec_postgres_set_timeout(session, BRIEF_TIMEOUT);
    if (needs_transaction(session)) {
        char script[SCRIPT_SIZE];
        snprintf(script, sizeof script, "%s%s%s", begin_statements[session->mode],
                 settings_for_transaction(ec_postgres_peer_of(session)),
                 mode_settings[session->mode]);
        ec_postgres_script(session, script);
    }
    if (session->mode >= EC_WRITE) {
        ec_postgres_set_timeout(session, WRITE_TIMEOUT);
    }
}

void ec_postgres_finish(ec_session *session) {
    ec_postgres_end_query(session);
    if (needs_transaction(session)) {
        ec_postgres_script(session, session->failed ? "ROLLBACK" : "COMMIT");
    }
}

/* There are two cases: the replica froze while it was sending a statement (ClientRead), or a
 * commit waits for a standby that is down (SyncRep). */
void ec_postgres_end_stuck_sessions(ec_session *session) {
    ec_execute(ec_query(
        session,
        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() "
        "AND usename = current_user AND application_name = current_setting('application_name') AND "
        "backend_xid IS NOT NULL AND ((wait_event = 'ClientRead' AND state_change < now() - "
        "interval '12s') OR (wait_event = 'SyncRep' AND state_change < now() - interval '20s'))",
        ""));
}
