#include "store/postgres/postgres.h"

#include "base/clock.h"
#include "store/postgres/address.h"
#include "store/postgres/connection.h"
#include "store/postgres/failures.h"
#include "store/postgres/listener.h"
#include "store/postgres/migrate.h"
#include "store/postgres/transaction.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum {
    IDLE_CONNECTIONS = 4 /* how many the pool keeps when it is trimmed */
};

/* How often compact() does its work. */
#define SECONDS_BETWEEN_SWEEPS 5.0

/* A circuit breaker: if a session takes longer than this many seconds to find the database
 * unreachable, new sessions fail at once for the same time. */
#define SLOW_FAILURE 1.0

typedef struct {
    ec_store store;
    ec_buffer address;
    _Atomic double unreachable_until; /* until this time, new sessions fail at once */
    double next_sweep;                /* used only by the housekeeping thread */
    ec_postgres_listener *listener;
} shared_store;

/* When this thread's latest session began. */
static _Thread_local double began_at;

/* If the database was unreachable, closes the idle connections, because they lead to the same
 * host, which may have frozen or become a standby. It also applies SLOW_FAILURE. */
static void note_failure(ec_store *store, const ec_error *error) {
    if (strcmp(error->code, EC_DATABASE_UNREACHABLE) != 0) {
        return;
    }
    ec_close_idle_sessions(store, 0);
    if (ec_seconds() > began_at + SLOW_FAILURE) {
        ((shared_store *)store)->unreachable_until = ec_seconds() + SLOW_FAILURE;
    }
}

static void connect_session(ec_session *session) {
    ec_postgres_connect(session, ((shared_store *)session->store)->address.data);
    if (!session->failed) {
        ec_postgres_apply_settings(session);
    }
}

static ec_session *begin(ec_store *store, ec_session_mode mode, ec_error *error) {
    began_at = ec_seconds();
    if (began_at < ((shared_store *)store)->unreachable_until) {
        ec_error_set(error, EC_BUSY, EC_DATABASE_UNREACHABLE,
                     "The database cannot be reached. Try again shortly.");
        return NULL;
    }
    ec_session *session = ec_borrow_session(store, error);
    if (!session) {
        note_failure(store, error);
        return NULL;
    }
    session->mode = mode;
    ec_postgres_begin(session);
    return session;
}

static bool end(ec_session *session) {
    ec_store *store = session->store;
    const ec_error *error = session->error;
    ec_postgres_finish(session);
    bool ok = ec_return_session(session);
    if (!ok) {
        note_failure(store, error);
    }
    return ok;
}

static bool check(ec_store *store, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_READ, error);
    if (ec_session_ok(session)) {
        ec_postgres_require_writes(session);
    }
    return ec_session_end(session);
}

/* Trims the connection pool and ends stuck sessions. Reclaiming space is left to autovacuum. */
static bool compact(ec_store *store, ec_error *error) {
    shared_store *shared = (shared_store *)store;
    if (ec_seconds() < shared->next_sweep) {
        return true;
    }
    shared->next_sweep = ec_seconds() + SECONDS_BETWEEN_SWEEPS;
    ec_close_idle_sessions(store, IDLE_CONNECTIONS);
    ec_session *session = ec_session_begin(store, EC_READ, error);
    ec_postgres_end_stuck_sessions(session);
    return ec_session_end(session);
}

static bool watch(ec_store *store, ec_job_watcher *watcher, void *context, ec_error *error) {
    shared_store *shared = (shared_store *)store;
    ec_postgres_stop_listening(shared->listener);
    shared->listener = NULL;
    if (!watcher) {
        return true;
    }
    shared->listener =
        ec_postgres_listen(shared->address.data, watcher, context, &store->is_notified, error);
    return shared->listener != NULL;
}

static void close_store(ec_store *store) {
    ec_postgres_stop_listening(((shared_store *)store)->listener);
    ec_close_idle_sessions(store, 0);
    ec_buffer_free(&((shared_store *)store)->address);
    free(store);
}

ec_store *ec_postgres_open(const char *address, ec_error *error) {
    static const ec_driver driver = {.is_shared = true,
                                     .connect = connect_session,
                                     .disconnect = ec_postgres_disconnect,
                                     .is_usable = ec_postgres_is_usable,
                                     .begin = begin,
                                     .end = end,
                                     .query = ec_postgres_query,
                                     .fetch = ec_postgres_fetch,
                                     .column = ec_postgres_column,
                                     .check = check,
                                     .compact = compact,
                                     .watch = watch,
                                     .close = close_store};
    shared_store *shared = malloc(sizeof *shared);
    if (!shared) {
        (void)EC_OUT_OF_MEMORY(error);
        return NULL;
    }
    *shared = (shared_store){.store = {.driver = &driver, .idle_lock = PTHREAD_MUTEX_INITIALIZER}};
    if (!ec_postgres_read_address(address, &shared->address, error)) {
        close_store(&shared->store);
        return NULL;
    }
    if (!ec_postgres_migrate(&shared->store, error)) {
        ec_error_set(error, error->kind, error->code, "Cannot open the PostgreSQL database. %s",
                     error->detail);
        close_store(&shared->store);
        return NULL;
    }
    return &shared->store;
}
