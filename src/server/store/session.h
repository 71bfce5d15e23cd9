/* The store's private access to a database. A session is one transaction on one connection, with
 * one query open at a time. Its first failure sticks, later statements do nothing, and
 * ec_session_end reports it.
 *
 * Both databases take the same SQL, with parameters as ?1, and the functions now_ms() and
 * greatest(). */
#ifndef EC_STORE_SESSION_H
#define EC_STORE_SESSION_H

#include "store/store.h"

#include <pthread.h>
#include <stdatomic.h>

enum {
    EC_MAX_VALUES = 24,
    EC_MAX_STATEMENTS = 96 /* that a connection keeps prepared */
};

typedef enum {
    EC_READ,          /* each statement sees a snapshot of its own */
    EC_WRITE_AT_ONCE, /* as the next, but waits little, and each statement may commit by itself */
    EC_WRITE,         /* survives the death of our process */
    EC_WRITE_DURABLY, /* survives a loss of power too */
} ec_session_mode;

/* The type is t for a string or NULL, i for an integer, d for a double and b for a blob. */
typedef struct {
    char type;
    int64_t integer;
    double real;
    ec_text bytes;
} ec_value;

typedef struct ec_session {
    ec_store *store;
    void *connection; /* the driver's */
    ec_session_mode mode;
    ec_error *error;
    bool failed;
    int changes; /* rows that the last query changed, once it has ended */
    struct ec_session *next_idle;
} ec_session;

/* What differs between the databases. A function that fails does so through the session. */
typedef struct {
    bool is_shared;
    void (*connect)(ec_session *session);
    void (*disconnect)(ec_session *session);
    bool (*is_usable)(const ec_session *session); /* after lying idle */
    ec_session *(*begin)(ec_store *store, ec_session_mode mode, ec_error *error);
    bool (*end)(ec_session *session);
    void (*query)(ec_session *session, const char *sql, const ec_value *values, size_t count);
    bool (*fetch)(ec_session *session);
    ec_value (*column)(const ec_session *session, int column, char type);
    bool (*check)(ec_store *store, ec_error *error);
    bool (*compact)(ec_store *store, ec_error *error);
    bool (*has_room)(const ec_store *store, size_t bytes);
    bool (*watch)(ec_store *store, ec_job_watcher *watcher, void *context, ec_error *error);
    void (*close)(ec_store *store);
} ec_driver;

/* A driver's own store starts with this. */
struct ec_store {
    const ec_driver *driver;
    _Atomic uint64_t version;
    atomic_bool is_notified;
    pthread_mutex_t idle_lock;
    ec_session *idle;
};

/* For drivers. Borrowing gives NULL on failure; returning says whether the session succeeded. */
ec_session *ec_borrow_session(ec_store *store, ec_error *error);
bool ec_return_session(ec_session *session);
void ec_close_idle_sessions(ec_store *store, size_t kept);

/* May return NULL, which the functions below take as a failed session. */
ec_session *ec_session_begin(ec_store *store, ec_session_mode mode, ec_error *error);

/* Commits, or rolls back if anything failed. */
bool ec_session_end(ec_session *session);

static inline bool ec_is_live(const ec_session *session) {
    return session && !session->failed;
}

/* Fails the session for a reason of the caller's own, unless it has failed already. */
#define EC_REFUSE(session, ...)                                                                    \
    do {                                                                                           \
        if (ec_is_live(session)) {                                                                 \
            (session)->failed = true;                                                              \
            ec_error_set((session)->error, __VA_ARGS__);                                           \
        }                                                                                          \
    } while (0)

/* SQLite has one writer at a time, and so no clauses for locking rows. */
#define EC_LOCKING(session, before, clause, after)                                                 \
    (ec_is_live(session) && (session)->store->driver->is_shared ? before " " clause after          \
                                                                : before after)

/* `types` has a letter for each parameter, as in ec_value: a const char *, an int64_t, a double or
 * an ec_text. They and the SQL must outlive the session. Returns the session, for the next three.
 */
ec_session *ec_query(ec_session *session, const char *sql, const char *types, ...);

/* True while there is another row. */
bool ec_fetch(ec_session *session);

/* Runs the query to its end, and returns how many rows it changed. */
int ec_execute(ec_session *session);

/* The query's first value, or 0. */
int64_t ec_fetch_integer(ec_session *session);

/* Of the row just fetched. NULL is 0, or has no data. */
static inline ec_value ec_column_value(const ec_session *session, int column, char type) {
    return session ? session->store->driver->column(session, column, type) : (ec_value){0};
}

static inline int64_t ec_column_integer(const ec_session *session, int column) {
    return ec_column_value(session, column, 'i').integer;
}

static inline const char *ec_column_text(const ec_session *session, int column) {
    return ec_column_value(session, column, 't').bytes.data;
}

/* A blob is stored in chunks of any size. The statement for writing takes an id, a position and
 * data. That for reading gives a few chunks at a time, so that no statement takes long, and with
 * the first the whole size, so that the buffer grows once. A blob that is not there stays empty. */
#define EC_SELECT_CHUNKS(table, key)                                                               \
    "SELECT data, position, CASE WHEN ?2 = 0 THEN (SELECT sum(length(data)) FROM " table           \
    " WHERE " key " = ?1) END FROM " table " WHERE " key                                           \
    " = ?1 AND position >= ?2 AND position < ?2 + 16 ORDER BY position"
void ec_write_chunks(ec_session *session, const char *sql, const char *id, ec_text blob);
void ec_read_chunks(ec_session *session, const char *sql, const char *id, ec_buffer *blob);

/* Steps through a query whose first column is seq, and which has one row more than a page if there
 * is another. *count starts at 0. */
bool ec_fetch_page(ec_session *session, ec_page *page, uint32_t *count);

#endif
