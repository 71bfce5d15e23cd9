/* The interface between the store's SQL and the two database drivers.
 *
 * A session is one transaction on one connection, with one query open at a time. It keeps its
 * first failure: later statements do nothing, and ec_session_end reports the error. So a
 * sequence of statements needs only one check, at its end.
 *
 * Both databases take the same SQL, with parameters written ?1, ?2 and so on, and both have the
 * functions now_ms(), greatest() and octet_length(). */
#ifndef EC_STORE_SESSION_H
#define EC_STORE_SESSION_H

#include "store/store.h"

#include <pthread.h>
#include <stdatomic.h>

enum {
    EC_MAX_VALUES = 24,    /* parameters of one statement */
    EC_MAX_STATEMENTS = 96 /* prepared statements that a connection keeps */
};

typedef enum {
    EC_READ,          /* each statement sees its own snapshot */
    EC_WRITE_BRIEF,   /* waits only briefly for locks, and each statement may commit by itself */
    EC_WRITE,         /* a commit survives a crash of this process */
    EC_WRITE_DURABLY, /* a commit also survives a loss of power */
} ec_session_mode;

/* A parameter or a column. `type` is 't' for a string or NULL and 'b' for a blob (both in
 * `bytes`), 'i' for an integer, and 'd' for a double. */
typedef struct {
    char type;
    int64_t integer;
    double real;
    ec_text bytes;
} ec_value;

typedef struct ec_session {
    ec_store *store;
    void *connection; /* private to the driver */
    ec_session_mode mode;
    ec_error *error; /* receives the first failure */
    bool failed;
    int changes; /* rows that the last query changed, once it has ended */
    struct ec_session *next_idle;
} ec_session;

/* The operations that differ between the databases. Those that take a session report a failure
 * through it. Most implement the ec_session_*, ec_store_* or query function of the same name.
 * `has_disk_space` and `watch` may be NULL. */
typedef struct {
    bool is_shared;
    void (*connect)(ec_session *session);
    void (*disconnect)(ec_session *session);
    bool (*is_usable)(const ec_session *session); /* whether an idle connection still works */
    ec_session *(*begin)(ec_store *store, ec_session_mode mode, ec_error *error);
    bool (*end)(ec_session *session);
    void (*query)(ec_session *session, const char *sql, const ec_value *values, size_t count);
    bool (*fetch)(ec_session *session);
    ec_value (*column)(const ec_session *session, int column, char type);
    bool (*check)(ec_store *store, ec_error *error);
    bool (*compact)(ec_store *store, ec_error *error);
    bool (*has_disk_space)(const ec_store *store, size_t bytes);
    bool (*watch)(ec_store *store, ec_job_watcher *watcher, void *context, ec_error *error);
    void (*close)(ec_store *store);
} ec_driver;

/* The state common to both drivers. It is the first member of each driver's own struct. */
struct ec_store {
    const ec_driver *driver;
    _Atomic uint64_t version;  /* see ec_store_version */
    atomic_bool is_notified;   /* see ec_store_is_notified */
    pthread_mutex_t idle_lock; /* guards `idle` */
    ec_session *idle;          /* the connection pool, most recently used first */
};

/* For drivers: takes a working connection from the pool, or opens a new one. Returns NULL on
 * failure. */
ec_session *ec_borrow_session(ec_store *store, ec_error *error);

/* For drivers: puts the session's connection back in the pool. Returns whether the session
 * succeeded. */
bool ec_return_session(ec_session *session);

/* For drivers: closes all idle connections but the `kept` most recently used. */
void ec_close_idle_sessions(ec_store *store, size_t kept);

/* Starts a session whose first failure goes to *error. May return NULL, which the other
 * functions of this header treat as a failed session. */
ec_session *ec_session_begin(ec_store *store, ec_session_mode mode, ec_error *error);

/* Commits and returns true, or rolls back and returns false if anything failed. */
bool ec_session_end(ec_session *session);

/* Whether the session exists and has not failed. */
static inline bool ec_session_ok(const ec_session *session) {
    return session && !session->failed;
}

/* Fails the session with the arguments of ec_error_set, unless it has already failed. */
#define EC_FAIL_SESSION(session, ...)                                                              \
    do {                                                                                           \
        if (ec_session_ok(session)) {                                                              \
            (session)->failed = true;                                                              \
            ec_error_set((session)->error, __VA_ARGS__);                                           \
        }                                                                                          \
    } while (0)

/* Joins three pieces of SQL, of which `clause` locks rows, as FOR UPDATE does. The clause is
 * left out for SQLite, which has one writer at a time and no such syntax. */
#define EC_LOCKING(session, before, clause, after)                                                 \
    (ec_session_ok(session) && (session)->store->driver->is_shared ? before " " clause after       \
                                                                   : before after)

/* Opens a query. `types` has a letter for each parameter that follows: 't' for a const char *,
 * 'i' for an int64_t, 'd' for a double and 'b' for an ec_text. The parameters and the SQL must
 * outlive the session. Returns the session, so that calls nest: ec_execute(ec_query(...)). */
ec_session *ec_query(ec_session *session, const char *sql, const char *types, ...);

/* Moves to the next row of the open query. Returns false at the end, or on failure. */
bool ec_fetch(ec_session *session);

/* Runs the open query to its end. Returns how many rows it changed, or 0 on failure. */
int ec_execute(ec_session *session);

/* Fetches a row and returns its first column. Returns 0 if there is no row, or on failure. */
int64_t ec_fetch_integer(ec_session *session);

/* Reads a column of the row just fetched, as `type`. SQL's NULL gives 0, or a text with no data. */
static inline ec_value ec_column_value(const ec_session *session, int column, char type) {
    return session ? session->store->driver->column(session, column, type) : (ec_value){0};
}

static inline int64_t ec_column_integer(const ec_session *session, int column) {
    return ec_column_value(session, column, 'i').integer;
}

static inline const char *ec_column_text(const ec_session *session, int column) {
    return ec_column_value(session, column, 't').bytes.data;
}

/* The SQL for ec_read_chunks. A blob is stored as numbered chunks of any size. The query reads
 * 16 at a time, so that no statement takes long. With the first ones it also gives the blob's
 * whole size, so that the buffer grows only once. */
#define EC_SELECT_CHUNKS(table, key)                                                               \
    "SELECT data, position, CASE WHEN ?2 = 0 THEN (SELECT sum(length(data)) FROM " table           \
    " WHERE " key " = ?1) END FROM " table " WHERE " key                                           \
    " = ?1 AND position >= ?2 AND position < ?2 + 16 ORDER BY position"

/* Stores a blob as chunks. `sql` is an INSERT whose parameters are the id, the chunk's position
 * and its data. */
void ec_write_chunks(ec_session *session, const char *sql, const char *id, ec_text blob);

/* Reads a blob into the empty buffer `blob`, with `sql` from EC_SELECT_CHUNKS. The buffer stays
 * empty if the blob does not exist or is deleted meanwhile, which is not a failure. */
void ec_read_chunks(ec_session *session, const char *sql, const char *id, ec_buffer *blob);

/* Fetches the next row of a page, and returns false after the last. Updates page->cursor, and
 * *count, which must start at 0. The query's first column must be seq, and its LIMIT page->limit
 * + 1: the extra row shows that another page follows. */
bool ec_fetch_page(ec_session *session, ec_page *page, uint32_t *count);

#endif
