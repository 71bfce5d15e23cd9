/* Statements on one connection to PostgreSQL. No wait is without end, and no message holds the
 * address. */
#ifndef EC_STORE_POSTGRES_CONNECTION_H
#define EC_STORE_POSTGRES_CONNECTION_H

#include "store/session.h"

#include <libpq-fe.h>

/* Fails if the address cannot be read, or if a part of its password could pass for another part. */
bool ec_postgres_check_address(const char *address, ec_error *error);

void ec_postgres_connect(ec_session *session, const char *address);
void ec_postgres_disconnect(ec_session *session);
PGconn *ec_postgres_handle(const ec_session *session);
bool ec_postgres_is_usable(const ec_session *session);

/* How long the database may stay silent. */
void ec_postgres_set_patience(const ec_session *session, double seconds);

void ec_postgres_query(ec_session *session, const char *sql, const ec_value *values, size_t count);
bool ec_postgres_fetch(ec_session *session);
ec_value ec_postgres_column(const ec_session *session, int column, char type);

/* Takes what is left of the open query's answer, even in a session that has failed. */
void ec_postgres_end_query(ec_session *session);

/* Several statements with no parameters. It is sent even in a session that has failed. */
void ec_postgres_script(ec_session *session, const char *sql);

#define EC_AWAY "database-away"

#endif
