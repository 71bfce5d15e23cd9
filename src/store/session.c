/* Locking: all writes and checkpoints go through one connection, under `writer_lock`. Readers each
 * borrow a connection from a list under `reader_lock`, and never wait for the writer. */
#include "store/session.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>

enum {
    CHUNK_SIZE = 4 << 20
};

static bool is_out_of_space(int number) {
    return number == ENOSPC || number == EFBIG || number == EDQUOT;
}

/* Call it at once: a failed commit leaves its cause only in errno. */
static bool check(ec_session *session, int status) {
    int cause = errno;
    int primary = status & 0xFF;
    if (primary == SQLITE_FULL ||
        (primary == SQLITE_IOERR &&
         (is_out_of_space(cause) || is_out_of_space(sqlite3_system_errno(session->database))))) {
        EC_REFUSE(session, EC_DISK_FULL, "disk-full",
                  "The server's disk is full. Nothing was changed; try again when there is room.");
    } else if (primary == SQLITE_NOMEM) {
        EC_REFUSE(session, EC_NO_MEMORY, "out-of-memory", "The database ran out of memory.");
    } else if (primary == SQLITE_BUSY) {
        EC_REFUSE(session, EC_BUSY, "database-busy", "Another program has locked the database.");
    } else if (status != SQLITE_OK && status != SQLITE_ROW && status != SQLITE_DONE) {
        EC_REFUSE(session, primary == SQLITE_CORRUPT ? EC_DAMAGED : EC_INTERNAL, "database-error",
                  "Database error: %s.", sqlite3_errmsg(session->database));
    }
    return !session->failed;
}

bool ec_session_connect(ec_session *session, int flags) {
    return check(session, sqlite3_open_v2(session->store->path, &session->database,
                                          flags | SQLITE_OPEN_NOMUTEX, NULL)) &&
           check(session, sqlite3_busy_timeout(session->database, EC_BUSY_MILLISECONDS));
}

void ec_session_disconnect(ec_session *session) {
    for (size_t i = 0; i < session->statement_count; i++) {
        sqlite3_finalize(session->statements[i]);
    }
    sqlite3_close(session->database);
}

static ec_session *borrow_reader(ec_store *store, ec_error *error) {
    pthread_mutex_lock(&store->reader_lock);
    ec_session *session = store->idle_readers;
    store->idle_readers = session ? session->next_idle : NULL;
    pthread_mutex_unlock(&store->reader_lock);
    if (session) {
        session->error = error;
        session->failed = false;
        return session;
    }
    session = malloc(sizeof *session);
    if (!session) {
        (void)EC_OUT_OF_MEMORY(error);
        return NULL;
    }
    *session = (ec_session){.store = store, .error = error};
    if (!ec_session_connect(session, SQLITE_OPEN_READONLY)) {
        ec_session_disconnect(session);
        free(session);
        return NULL;
    }
    return session;
}

ec_session *ec_session_begin(ec_store *store, ec_access access, ec_error *error) {
    if (access == EC_READ) {
        return borrow_reader(store, error);
    }
    pthread_mutex_lock(&store->writer_lock);
    ec_session *session = &store->writer;
    session->error = error;
    session->failed = false;
    store->log_in_use = true;
    ec_run_script(session, access == EC_WRITE ? "PRAGMA synchronous = NORMAL; BEGIN IMMEDIATE"
                                              : "PRAGMA synchronous = FULL; BEGIN IMMEDIATE");
    return session;
}

bool ec_session_end(ec_session *session) {
    if (!session) {
        return false;
    }
    ec_store *store = session->store;
    for (size_t i = 0; i < session->statement_count; i++) {
        sqlite3_reset(session->statements[i]);
    }
    bool writes = session == &store->writer;
    if (writes) {
        ec_run_script(session, "COMMIT");
        if (!sqlite3_get_autocommit(session->database)) {
            sqlite3_exec(session->database, "ROLLBACK", NULL, NULL, NULL);
        }
        store->version++;
    }
    bool ok = !session->failed;
    if (!writes) {
        pthread_mutex_lock(&store->reader_lock);
        session->next_idle = store->idle_readers;
        store->idle_readers = session;
    }
    pthread_mutex_unlock(writes ? &store->writer_lock : &store->reader_lock);
    return ok;
}

uint64_t ec_store_version(const ec_store *store) {
    return store->version;
}

void ec_run_script(ec_session *session, const char *sql) {
    if (session && !session->failed) {
        errno = 0;
        check(session, sqlite3_exec(session->database, sql, NULL, NULL, NULL));
    }
}

static sqlite3_stmt *prepare(ec_session *session, const char *sql) {
    for (size_t i = 0; i < session->statement_count; i++) {
        if (session->texts[i] == sql) {
            sqlite3_reset(session->statements[i]);
            return session->statements[i];
        }
    }
    sqlite3_stmt *query = NULL;
    if (session->statement_count == EC_CACHED_STATEMENTS) {
        EC_REFUSE(session, EC_INTERNAL, "database-error", "The cache of statements is too small.");
    } else if (check(session, sqlite3_prepare_v3(session->database, sql, -1,
                                                 SQLITE_PREPARE_PERSISTENT, &query, NULL))) {
        session->texts[session->statement_count] = sql;
        session->statements[session->statement_count++] = query;
    }
    return query;
}

sqlite3_stmt *ec_query(ec_session *session, const char *sql, const char *types, ...) {
    sqlite3_stmt *query = session && !session->failed ? prepare(session, sql) : NULL;
    va_list values;
    va_start(values, types);
    for (int i = 0; query && types[i]; i++) {
        int status = SQLITE_OK;
        if (types[i] == 't') {
            status =
                sqlite3_bind_text(query, i + 1, va_arg(values, const char *), -1, SQLITE_STATIC);
        } else if (types[i] == 'i') {
            status = sqlite3_bind_int64(query, i + 1, va_arg(values, int64_t));
        } else if (types[i] == 'd') {
            status = sqlite3_bind_double(query, i + 1, va_arg(values, double));
        } else {
            ec_text blob = va_arg(values, ec_text);
            status = sqlite3_bind_blob64(query, i + 1, blob.data, blob.size, SQLITE_STATIC);
        }
        query = check(session, status) ? query : NULL;
    }
    va_end(values);
    return query;
}

bool ec_fetch(ec_session *session, sqlite3_stmt *query) {
    if (!query || session->failed) {
        return false;
    }
    errno = 0;
    int status = sqlite3_step(query);
    return check(session, status) && status == SQLITE_ROW;
}

int ec_execute(ec_session *session, sqlite3_stmt *query) {
    while (ec_fetch(session, query)) {
    }
    return query && !session->failed ? sqlite3_changes(session->database) : 0;
}

int64_t ec_fetch_integer(ec_session *session, sqlite3_stmt *query) {
    int64_t value = ec_fetch(session, query) ? sqlite3_column_int64(query, 0) : 0;
    sqlite3_reset(query);
    return value;
}

const char *ec_column_text(sqlite3_stmt *query, int column) {
    return (const char *)sqlite3_column_text(query, column);
}

ec_text ec_column_blob(sqlite3_stmt *query, int column) {
    const char *data = sqlite3_column_blob(query, column);
    return data ? (ec_text){data, (size_t)sqlite3_column_bytes(query, column)} : ec_text_of("");
}

void ec_write_chunks(ec_session *session, const char *sql, const char *id, ec_text blob) {
    for (int64_t position = 0; blob.size > 0; position++) {
        ec_text chunk = {blob.data, EC_MIN(blob.size, CHUNK_SIZE)};
        ec_execute(session, ec_query(session, sql, "tib", id, position, chunk));
        blob = ec_text_after(blob, chunk.size);
    }
}

void ec_read_chunks(ec_session *session, const char *sql, const char *id, ec_buffer *blob) {
    for (sqlite3_stmt *query = ec_query(session, sql, "t", id); ec_fetch(session, query);) {
        ec_text chunk = ec_column_blob(query, 0);
        ec_buffer_append(blob, chunk.data, chunk.size);
        session->failed = !ec_buffer_ok(blob, session->error);
    }
}

bool ec_fetch_page(ec_session *session, sqlite3_stmt *query, ec_page *page, uint32_t *count) {
    if (!ec_fetch(session, query)) {
        page->cursor = 0;
        return false;
    }
    if (*count == page->limit) {
        return false;
    }
    ++*count;
    page->cursor = sqlite3_column_int64(query, 0);
    return true;
}
