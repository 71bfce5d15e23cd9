/* What each of PostgreSQL's errors means to us. */
#ifndef EC_STORE_POSTGRES_FAILURES_H
#define EC_STORE_POSTGRES_FAILURES_H

#include "store/session.h"

#include <libpq-fe.h>

#define EC_DATABASE_AWAY "database-away"

/* Fails the session. Returns false if its connection is of no more use. */
bool ec_postgres_refuse(ec_session *session, const PGresult *result);
void ec_postgres_refuse_as_away(ec_session *session, const char *reason);

#endif
