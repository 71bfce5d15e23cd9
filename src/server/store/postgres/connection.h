/* Statements on one connection to PostgreSQL. No wait is without end. */
#ifndef EC_STORE_POSTGRES_CONNECTION_H
#define EC_STORE_POSTGRES_CONNECTION_H

#include "store/session.h"

#include <libpq-fe.h>

/* What is at the other end. */
typedef struct {
    /* Not a pooler, so that a setting, a prepared statement or a LISTEN outlasts a transaction. */
    bool is_direct;
    bool can_watch_client; /* it has client_connection_check_interval */
} ec_postgres_peer;

/* Fails unless the database takes writes. */
void ec_postgres_connect(ec_session *session, const char *address);
void ec_postgres_disconnect(ec_session *session);
PGconn *ec_postgres_handle(const ec_session *session);
ec_postgres_peer ec_postgres_peer_of(const ec_session *session);
bool ec_postgres_is_usable(const ec_session *session);

/* Fails the session, and gives up the connection, unless its host takes writes. */
void ec_postgres_require_writes(ec_session *session);

/* How long the database may stay silent. */
void ec_postgres_set_patience(const ec_session *session, double seconds);

void ec_postgres_query(ec_session *session, const char *sql, const ec_value *values, size_t count);
bool ec_postgres_fetch(ec_session *session);
ec_value ec_postgres_column(const ec_session *session, int column, char type);

/* Takes what is left of the open query's answer, even in a session that has failed. */
void ec_postgres_end_query(ec_session *session);

/* Several statements with no parameters. It is sent even in a session that has failed. */
void ec_postgres_script(ec_session *session, const char *sql);

#endif
