#include "store/postgres/postgres.h"

#include "base/clock.h"
#include "base/embedded.h"
#include "store/postgres/connection.h"
#include "store/postgres/listener.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum {
    IDLE_CONNECTIONS = 4
};

/* In seconds. */
#define READ_PATIENCE 5.0
#define WRITE_PATIENCE 30.0
#define MIGRATION_PATIENCE 600.0
/* After a wait in vain, others are not kept waiting for a while. */
#define SLOW_FAILURE 1.0

/* A replica that freezes in a transaction must not keep its locks. */
#define BEGIN                                                                                      \
    "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = '10s'"

/* That timeout does not cover one that froze while it was sending a statement. */
#define END_FROZEN_SESSIONS                                                                        \
    "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() "   \
    "AND usename = current_user AND application_name = current_setting('application_name') AND "   \
    "backend_xid IS NOT NULL AND wait_event = 'ClientRead' AND state_change < now() - interval "   \
    "'12s'"

typedef struct {
    ec_store store;
    const char *address;
    _Atomic double away_until;
    double next_sweep; /* housekeeping's own */
    ec_postgres_listener *listener;
} shared_store;

static _Thread_local double began_at;

static void note_outcome(ec_store *store, bool ok, const ec_error *error) {
    if (!ok && strcmp(error->code, EC_AWAY) == 0 && ec_seconds() > began_at + SLOW_FAILURE) {
        ((shared_store *)store)->away_until = ec_seconds() + SLOW_FAILURE;
    }
}

static void connect_session(ec_session *session) {
    ec_postgres_connect(session, ((shared_store *)session->store)->address);
}

static ec_session *begin(ec_store *store, ec_access access, ec_error *error) {
    began_at = ec_seconds();
    if (began_at < ((shared_store *)store)->away_until) {
        ec_error_set(error, EC_BUSY, EC_AWAY, "The database cannot be reached. Try again shortly.");
        return NULL;
    }
    ec_session *session = ec_borrow_session(store, error);
    note_outcome(store, session != NULL, error);
    if (!session) {
        return NULL;
    }
    session->access = access;
    ec_postgres_set_patience(session, READ_PATIENCE);
    if (access >= EC_WRITE) {
        ec_postgres_script(
            session, access == EC_WRITE ? BEGIN "; SET LOCAL synchronous_commit = off" : BEGIN);
        ec_postgres_set_patience(session, WRITE_PATIENCE);
    }
    return session;
}

static bool end(ec_session *session) {
    ec_postgres_end_query(session);
    if (session->access >= EC_WRITE) {
        ec_postgres_script(session, session->failed ? "ROLLBACK" : "COMMIT");
    }
    note_outcome(session->store, !session->failed, session->error);
    return ec_return_session(session);
}

/* Autovacuum gives the space back. */
static bool compact(ec_store *store, ec_error *error) {
    shared_store *shared = (shared_store *)store;
    if (ec_seconds() < shared->next_sweep) {
        return true;
    }
    shared->next_sweep = ec_seconds() + READ_PATIENCE;
    ec_close_idle_sessions(store, IDLE_CONNECTIONS);
    ec_session *session = ec_session_begin(store, EC_READ, error);
    ec_execute(ec_query(session, END_FROZEN_SESSIONS, ""));
    return ec_session_end(session);
}

static bool watch(ec_store *store, ec_job_watcher *watcher, void *context, ec_error *error) {
    shared_store *shared = (shared_store *)store;
    ec_postgres_stop_listening(shared->listener);
    shared->listener =
        watcher ? ec_postgres_listen(shared->address, watcher, context, error) : NULL;
    return !watcher || shared->listener;
}

static void close_store(ec_store *store) {
    ec_postgres_stop_listening(((shared_store *)store)->listener);
    ec_close_idle_sessions(store, 0);
    free(store);
}

/* In one transaction, under a lock that makes servers that start together take turns. */
static bool migrate(ec_store *store, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_WRITE_DURABLY, error);
    if (!ec_is_live(session)) {
        return ec_session_end(session);
    }
    ec_postgres_set_patience(session, MIGRATION_PATIENCE);
    ec_postgres_script(session, "SELECT pg_advisory_xact_lock(1162298196); CREATE TABLE IF NOT "
                                "EXISTS eigencut_migrations (version BIGINT PRIMARY KEY)");
    int64_t version =
        ec_fetch_integer(ec_query(session, "SELECT count(*) FROM eigencut_migrations", ""));
    int64_t known = 0;
    for (; ec_postgres_migration_files[known].name; known++) {
        if (known >= version && !session->failed) {
            ec_postgres_script(session, ec_postgres_migration_files[known].content.data);
            ec_execute(
                ec_query(session, "INSERT INTO eigencut_migrations VALUES (?1)", "i", known + 1));
        }
    }
    if (version > known) {
        EC_REFUSE(session, EC_CONFLICT, "database-too-new",
                  "A newer version of eigencut wrote it (schema %lld; this one knows up to %lld).",
                  (long long)version, (long long)known);
    }
    return ec_session_end(session);
}

ec_store *ec_postgres_open(const char *address, ec_error *error) {
    static const ec_driver driver = {true,
                                     connect_session,
                                     ec_postgres_disconnect,
                                     ec_postgres_is_usable,
                                     begin,
                                     end,
                                     ec_postgres_query,
                                     ec_postgres_fetch,
                                     ec_postgres_column,
                                     compact,
                                     NULL,
                                     watch,
                                     close_store};
    if (!ec_postgres_check_address(address, error)) {
        return NULL;
    }
    shared_store *shared = malloc(sizeof *shared);
    if (!shared) {
        (void)EC_OUT_OF_MEMORY(error);
        return NULL;
    }
    *shared = (shared_store){{&driver, .idle_lock = PTHREAD_MUTEX_INITIALIZER}, address};
    if (!migrate(&shared->store, error)) {
        ec_error_set(error, error->kind, error->code, "Cannot open the PostgreSQL database. %s",
                     error->detail);
        close_store(&shared->store);
        return NULL;
    }
    return &shared->store;
}
