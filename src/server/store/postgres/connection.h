/* One connection to PostgreSQL, and the statements run on it. Failures go to the session. Every
 * wait for the database has a timeout. */
#ifndef EC_STORE_POSTGRES_CONNECTION_H
#define EC_STORE_POSTGRES_CONNECTION_H

#include "store/session.h"

#include <libpq-fe.h>

/* What the connection leads to: PostgreSQL itself, or a connection pooler such as PgBouncer. */
typedef struct {
    /* There is no pooler, so settings, prepared statements and LISTEN outlast a transaction. */
    bool is_direct;
    bool can_watch_client; /* the server supports client_connection_check_interval */
} ec_postgres_peer;

/* Opens the session's connection. Fails unless the database accepts writes. Call
 * ec_postgres_disconnect even if this fails. */
void ec_postgres_connect(ec_session *session, const char *address);

/* Closes and frees the session's connection, if it has one. */
void ec_postgres_disconnect(ec_session *session);

/* libpq's own handle of the session's connection. */
PGconn *ec_postgres_handle(const ec_session *session);

/* What was learned of the other end when the connection was opened. */
ec_postgres_peer ec_postgres_peer_of(const ec_session *session);

/* Waits until the connection is ready for `events`, which must include POLLIN, and returns as poll
 * does. Input that TLS has already taken from the socket counts too. */
int ec_postgres_poll(PGconn *handle, short events, int milliseconds);

/* Whether an idle connection can be used again. It does not wait for the database. */
bool ec_postgres_is_usable(const ec_session *session);

/* Fails the session, and marks its connection as lost, unless the host accepts writes. */
void ec_postgres_require_writes(ec_session *session);

/* Sets how long the database may stay silent before the connection counts as lost. */
void ec_postgres_set_timeout(const ec_session *session, double seconds);

/* Ends any open query and sends `sql` with these parameters. Every ? in the SQL is replaced by
 * $. */
void ec_postgres_query(ec_session *session, const char *sql, const ec_value *values, size_t count);

/* Waits for the next row of the open query. Returns false at the end, or on failure. */
bool ec_postgres_fetch(ec_session *session);

/* Reads a column of the current row as `type` (see ec_value). Its bytes are valid until the next
 * fetch. */
ec_value ec_postgres_column(const ec_session *session, int column, char type);

/* Reads and discards the rest of the open query's results, even in a session that has failed. */
void ec_postgres_end_query(ec_session *session);

/* Runs one or more statements that have no parameters. They are sent even in a session that has
 * failed, as a ROLLBACK must be. */
void ec_postgres_script(ec_session *session, const char *sql);

#endif
