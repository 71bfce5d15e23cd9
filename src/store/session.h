/* The store's private access to SQLite. A session is one transaction on one connection. Its first
 * failure sticks, later statements do nothing, and ec_session_end reports it. */
#ifndef EC_STORE_SESSION_H
#define EC_STORE_SESSION_H

#include "store/store.h"

#include <pthread.h>
#include <sqlite3.h>

enum {
    EC_CACHED_STATEMENTS = 48,
    EC_BUSY_MILLISECONDS = 2000
};

typedef struct ec_session {
    ec_store *store;
    sqlite3 *database;
    const char *texts[EC_CACHED_STATEMENTS]; /* string literals, known by their address */
    sqlite3_stmt *statements[EC_CACHED_STATEMENTS];
    size_t statement_count;
    ec_error *error;
    bool failed;
    struct ec_session *next_idle;
} ec_session;

struct ec_store {
    char *path;
    int lock_file;
    pthread_mutex_t writer_lock;
    ec_session writer;
    _Atomic uint64_t version;
    bool log_in_use; /* the write-ahead log may hold something */
    pthread_mutex_t reader_lock;
    ec_session *idle_readers;
};

typedef enum {
    EC_READ,          /* each statement sees a snapshot of its own */
    EC_WRITE,         /* survives the process's death */
    EC_WRITE_DURABLY, /* survives a loss of power too */
} ec_access;

/* May return NULL, which the functions below take as a failed session. */
ec_session *ec_session_begin(ec_store *store, ec_access access, ec_error *error);

/* Commits, or rolls back if anything failed. */
bool ec_session_end(ec_session *session);

bool ec_session_connect(ec_session *session, int flags);
void ec_session_disconnect(ec_session *session);

/* Fails the session for a reason of the caller's own, unless it has failed already. */
#define EC_REFUSE(session, ...)                                                                    \
    do {                                                                                           \
        if ((session) && !(session)->failed) {                                                     \
            (session)->failed = true;                                                              \
            ec_error_set((session)->error, __VA_ARGS__);                                           \
        }                                                                                          \
    } while (0)

/* `types` has a letter for each parameter: t a string or NULL, i an int64_t, d a double, b an
 * ec_text as a blob. They must outlive the session. */
sqlite3_stmt *ec_query(ec_session *session, const char *sql, const char *types, ...);

/* True while there is another row. */
bool ec_fetch(ec_session *session, sqlite3_stmt *query);

/* Runs a query to its end, and returns how many rows it changed. */
int ec_execute(ec_session *session, sqlite3_stmt *query);

/* The first value of a query, or 0. */
int64_t ec_fetch_integer(ec_session *session, sqlite3_stmt *query);

/* For statements that have no parameters and are not worth caching. */
void ec_run_script(ec_session *session, const char *sql);

const char *ec_column_text(sqlite3_stmt *query, int column);
ec_text ec_column_blob(sqlite3_stmt *query, int column);

/* A blob is stored in chunks. The statements take an id, then for writing a position and data. */
void ec_write_chunks(ec_session *session, const char *sql, const char *id, ec_text blob);
void ec_read_chunks(ec_session *session, const char *sql, const char *id, ec_buffer *blob);

/* Steps through a query whose first column is seq and which runs newest first.
 * *count starts at 0. */
bool ec_fetch_page(ec_session *session, sqlite3_stmt *query, ec_page *page, uint32_t *count);

/* Shared by graphs and jobs. Returns whether the graph was new. */
bool ec_insert_graph(ec_session *session, ec_graph_record *graph, ec_text blob);
void ec_require_graph(ec_session *session, const char *id, ec_graph_record *graph);

#endif
