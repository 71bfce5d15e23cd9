/* Translates PostgreSQL's errors to ec_error. */
#ifndef EC_STORE_POSTGRES_FAILURES_H
#define EC_STORE_POSTGRES_FAILURES_H

#include "store/session.h"

#include <libpq-fe.h>

/* The code of an EC_BUSY for a database that is unreachable or accepts no writes. */
#define EC_DATABASE_UNREACHABLE "database-away"

/* Fails the session with the error in `result`. Returns whether the connection can still be
 * used. */
bool ec_postgres_fail(ec_session *session, const PGresult *result);

/* Fails the session with EC_DATABASE_UNREACHABLE, and quotes the first line of `reason`. */
void ec_postgres_fail_unreachable(ec_session *session, const char *reason);

#endif
