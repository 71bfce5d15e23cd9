#include "store/sqlite/connection.h"

#include "base/clock.h"

#include <errno.h>
#include <stdlib.h>

typedef struct {
    sqlite3 *database;
    const char *texts[EC_MAX_STATEMENTS]; /* the SQL of each statement, compared by address */
    sqlite3_stmt *statements[EC_MAX_STATEMENTS];
    size_t statement_count;
    sqlite3_stmt *open; /* the open query, or NULL */
} connection;

sqlite3 *ec_sqlite_handle(const ec_session *session) {
    return ((const connection *)session->connection)->database;
}

static bool is_out_of_space(int number) {
    return number == ENOSPC || number == EFBIG || number == EDQUOT;
}

/* SQLite reports some kinds of full disk as a mere I/O error, with the cause in errno. */
static bool is_disk_full(const ec_session *session, int primary_status, int cause) {
    if (primary_status == SQLITE_IOERR) {
        return is_out_of_space(cause) ||
               is_out_of_space(sqlite3_system_errno(ec_sqlite_handle(session)));
    }
    return primary_status == SQLITE_FULL;
}

/* Fails the session if `status` is an error, and returns whether the session is still sound.
 * Call it straight after the SQLite function, because a failed commit leaves its cause only in
 * errno. */
static bool check(ec_session *session, int status) {
    int cause = errno;
    int primary = status & 0xFF;
    if (is_disk_full(session, primary, cause)) {
        EC_FAIL_SESSION(
            session, EC_DISK_FULL, "disk-full",
            "The server's disk is full. Nothing was changed; try again when there is room.");
    } else if (primary == SQLITE_NOMEM) {
        EC_FAIL_SESSION(session, EC_NO_MEMORY, "out-of-memory", "The database ran out of memory.");
    } else if (primary == SQLITE_BUSY) {
        EC_FAIL_SESSION(session, EC_BUSY, "database-busy",
                        "Another program has locked the database.");
    } else if (status != SQLITE_OK && status != SQLITE_ROW && status != SQLITE_DONE) {
        EC_FAIL_SESSION(session, primary == SQLITE_CORRUPT ? EC_DAMAGED : EC_INTERNAL,
                        "database-error", "Database error: %s.",
                        sqlite3_errmsg(ec_sqlite_handle(session)));
    }
    return !session->failed;
}

/* The SQL function now_ms(): milliseconds since 1970. */
static void now_ms(sqlite3_context *call, int count, sqlite3_value **values) {
    (void)count;
    (void)values;
    sqlite3_result_int64(call, ec_wall_time());
}

/* The SQL function greatest(a, b), for numbers. Like PostgreSQL's, it ignores a NULL argument. */
static void greatest(sqlite3_context *call, int count, sqlite3_value **values) {
    (void)count;
    bool second = sqlite3_value_type(values[0]) == SQLITE_NULL ||
                  sqlite3_value_double(values[1]) > sqlite3_value_double(values[0]);
    sqlite3_result_value(call, second ? values[1] : values[0]);
}

/* The SQL function octet_length(text), which SQLite itself has only from 3.43. */
static void octet_length(sqlite3_context *call, int count, sqlite3_value **values) {
    (void)count;
    if (sqlite3_value_type(values[0]) != SQLITE_NULL) {
        sqlite3_result_int(call, sqlite3_value_bytes(values[0]));
    }
}

void ec_sqlite_connect(ec_session *session, const char *path, int flags) {
    connection *link = session->connection = calloc(1, sizeof *link);
    if (!link) {
        session->failed = !EC_OUT_OF_MEMORY(session->error);
        return;
    }
    (void)(check(session,
                 sqlite3_open_v2(path, &link->database, flags | SQLITE_OPEN_NOMUTEX, NULL)) &&
           check(session, sqlite3_busy_timeout(link->database, EC_BUSY_MILLISECONDS)) &&
           check(session, sqlite3_create_function(link->database, "now_ms", 0, SQLITE_UTF8, NULL,
                                                  now_ms, NULL, NULL)) &&
           check(session, sqlite3_create_function(link->database, "greatest", 2, SQLITE_UTF8, NULL,
                                                  greatest, NULL, NULL)) &&
           check(session, sqlite3_create_function(link->database, "octet_length", 1, SQLITE_UTF8,
                                                  NULL, octet_length, NULL, NULL)));
}

void ec_sqlite_disconnect(ec_session *session) {
    connection *link = session->connection;
    for (size_t i = 0; link && i < link->statement_count; i++) {
        sqlite3_finalize(link->statements[i]);
    }
    sqlite3_close(link ? link->database : NULL);
    free(link);
}

void ec_sqlite_end_query(const ec_session *session) {
    connection *link = session->connection;
    sqlite3_reset(link->open);
    link->open = NULL;
}

void ec_sqlite_script(ec_session *session, const char *sql) {
    if (ec_session_ok(session)) {
        ec_sqlite_end_query(session);
        errno = 0;
        check(session, sqlite3_exec(ec_sqlite_handle(session), sql, NULL, NULL, NULL));
    }
}

/* Returns the cached statement for `sql`, which it prepares on first use. Returns NULL on
 * failure. */
static sqlite3_stmt *prepare(ec_session *session, const char *sql) {
    connection *link = session->connection;
    for (size_t i = 0; i < link->statement_count; i++) {
        if (link->texts[i] == sql) {
            return link->statements[i];
        }
    }
    sqlite3_stmt *query = NULL;
    if (link->statement_count == EC_MAX_STATEMENTS) {
        EC_FAIL_SESSION(session, EC_INTERNAL, "database-error",
                        "The cache of statements is too small.");
    } else if (check(session, sqlite3_prepare_v3(link->database, sql, -1, SQLITE_PREPARE_PERSISTENT,
                                                 &query, NULL))) {
        link->texts[link->statement_count] = sql;
        link->statements[link->statement_count++] = query;
    }
    return query;
}

static int bind(sqlite3_stmt *query, int place, ec_value value) {
    switch (value.type) {
    case 't':
        return sqlite3_bind_text(query, place, value.bytes.data, -1, SQLITE_STATIC);
    case 'i':
        return sqlite3_bind_int64(query, place, value.integer);
    case 'd':
        return sqlite3_bind_double(query, place, value.real);
    default:
        return sqlite3_bind_blob64(query, place, value.bytes.data, value.bytes.size, SQLITE_STATIC);
    }
}

void ec_sqlite_query(ec_session *session, const char *sql, const ec_value *values, size_t count) {
    connection *link = session->connection;
    ec_sqlite_end_query(session);
    link->open = prepare(session, sql);
    for (int i = 0; !session->failed && i < (int)count; i++) {
        check(session, bind(link->open, i + 1, values[i]));
    }
}

bool ec_sqlite_fetch(ec_session *session) {
    const connection *link = session->connection;
    errno = 0;
    int status = link->open ? sqlite3_step(link->open) : SQLITE_DONE;
    session->changes = sqlite3_changes(link->database);
    if (check(session, status) && status == SQLITE_DONE) {
        ec_sqlite_end_query(session);
    }
    return status == SQLITE_ROW;
}

ec_value ec_sqlite_column(const ec_session *session, int column, char type) {
    sqlite3_stmt *row = ((const connection *)session->connection)->open;
    if (type == 'i' || type == 'd') {
        return (ec_value){.type = type,
                          .integer = sqlite3_column_int64(row, column),
                          .real = sqlite3_column_double(row, column)};
    }
    const void *data =
        type == 't' ? sqlite3_column_text(row, column) : sqlite3_column_blob(row, column);
    if (!data && type != 't') {
        data = ""; /* SQLite gives NULL for an empty blob */
    }
    return (ec_value){.type = type, .bytes = {data, (size_t)sqlite3_column_bytes(row, column)}};
}
