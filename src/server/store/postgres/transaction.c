#include "store/postgres/transaction.h"

#include "store/postgres/connection.h"

#include <stdio.h>

enum {
    SCRIPT_SIZE = 640
};

/* In seconds. The database gives up a wait for a lock before we give up on the database: closing a
 * connection does not stop its statement, and each such would hold a backend. */
#define BRIEF_PATIENCE 5.0
#define BRIEF_LOCK_WAIT "'2s'"
#define WRITE_PATIENCE 30.0
#define WRITE_LOCK_WAIT "'25s'"

/* A replica that freezes in a transaction must not keep its locks. */
#define SETTINGS(set)                                                                              \
    set " lock_timeout = " BRIEF_LOCK_WAIT "; " set " synchronous_commit = off; " set              \
        " idle_in_transaction_session_timeout = '10s';"

/* So that a slow statement ends too once we have left. */
#define WATCH_CLIENT(set) set " client_connection_check_interval = '1s';"

/* The operator's value holds unless it is off, since it may ask for a standby's word as well. */
#define BE_DURABLE                                                                                 \
    "SET LOCAL synchronous_commit TO DEFAULT; SELECT set_config('synchronous_commit', 'on', "      \
    "true) WHERE current_setting('synchronous_commit') = 'off';"

#define BEGIN "BEGIN ISOLATION LEVEL READ COMMITTED"

static const char *const openings[] = {
    /* A standby refuses this, and so cannot give an answer that is out of date. */
    [EC_READ] = BEGIN " READ WRITE;",
    [EC_WRITE_AT_ONCE] = BEGIN ";",
    [EC_WRITE] = BEGIN ";",
    [EC_WRITE_DURABLY] = BEGIN ";",
};

static const char *const own_settings[] = {
    [EC_READ] = "",
    [EC_WRITE_AT_ONCE] = "",
    [EC_WRITE] = "SET LOCAL lock_timeout = " WRITE_LOCK_WAIT,
    [EC_WRITE_DURABLY] = BE_DURABLE "SET LOCAL lock_timeout = " WRITE_LOCK_WAIT,
};

void ec_postgres_settle(ec_session *session) {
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
    ec_postgres_set_patience(session, BRIEF_PATIENCE);
    if (needs_transaction(session)) {
        char script[SCRIPT_SIZE];
        snprintf(script, sizeof script, "%s%s%s", openings[session->mode],
                 settings_for_transaction(ec_postgres_peer_of(session)),
                 own_settings[session->mode]);
        ec_postgres_script(session, script);
    }
    if (session->mode >= EC_WRITE) {
        ec_postgres_set_patience(session, WRITE_PATIENCE);
    }
}

void ec_postgres_finish(ec_session *session) {
    ec_postgres_end_query(session);
    if (needs_transaction(session)) {
        ec_postgres_script(session, session->failed ? "ROLLBACK" : "COMMIT");
    }
}

/* One whose replica froze while it was sending a statement, and one whose commit waits for a
 * standby that is not there. */
void ec_postgres_end_stuck_sessions(ec_session *session) {
    ec_execute(ec_query(
        session,
        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() "
        "AND usename = current_user AND application_name = current_setting('application_name') AND "
        "backend_xid IS NOT NULL AND ((wait_event = 'ClientRead' AND state_change < now() - "
        "interval '12s') OR (wait_event = 'SyncRep' AND state_change < now() - interval '20s'))",
        ""));
}
