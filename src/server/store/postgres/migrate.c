#include "store/postgres/migrate.h"

#include "common/embedded.h"
#include "store/postgres/connection.h"

/* A migration may take long, and so may the wait for another server's. */
#define TIMEOUT_SECONDS 600.0

/* Takes the migration lock, and returns how many migrations have been applied. */
static int64_t lock_and_read_version(ec_session *session) {
    ec_postgres_set_timeout(session, TIMEOUT_SECONDS);
    ec_postgres_script(session, "SET LOCAL lock_timeout = 0; SET LOCAL statement_timeout = 0");
    ec_execute(ec_query(session, "SELECT pg_advisory_xact_lock(1162298196)", ""));
    /* Look first, because CREATE TABLE needs the privilege even with IF NOT EXISTS. */
    if (ec_fetch(
            ec_query(session, "SELECT WHERE to_regclass('eigencut_migrations') IS NULL", ""))) {
        ec_postgres_script(
            session, "CREATE TABLE IF NOT EXISTS eigencut_migrations (version BIGINT PRIMARY KEY)");
    }
    return ec_fetch_integer(ec_query(session, "SELECT count(*) FROM eigencut_migrations", ""));
}

bool ec_postgres_migrate(ec_store *store, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_WRITE_DURABLY, error);
    if (!ec_session_ok(session)) {
        return ec_session_end(session);
    }
    int64_t version = lock_and_read_version(session);
    int64_t known = 0;
    for (; ec_postgres_migration_files[known].name; known++) {
        if (known >= version && !session->failed) {
            ec_postgres_script(session, ec_postgres_migration_files[known].content.data);
            ec_execute(
                ec_query(session, "INSERT INTO eigencut_migrations VALUES (?1)", "i", known + 1));
        }
    }
    if (version > known) {
        EC_FAIL_SESSION(
            session, EC_CONFLICT, "database-too-new",
            "A newer version of eigencut wrote it (schema %lld; this one knows up to %lld).",
            (long long)version, (long long)known);
    }
    return ec_session_end(session);
}
