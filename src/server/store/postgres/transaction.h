/* The settings that our statements run under, whatever the role's or the database's are.
 *
 * A direct connection takes them once. Behind a pooler nothing outlasts a transaction, so there
 * every session is one, and sets them for itself. */
#ifndef EC_STORE_POSTGRES_TRANSACTION_H
#define EC_STORE_POSTGRES_TRANSACTION_H

#include "store/session.h"

/* For a new connection. */
void ec_postgres_settle(ec_session *session);

/* As the session's mode asks. */
void ec_postgres_begin(ec_session *session);

/* Commits, or rolls back if the session has failed. */
void ec_postgres_finish(ec_session *session);

/* Ends the sessions of any replica that no timeout of the database's would. */
void ec_postgres_end_stuck_sessions(ec_session *session);

#endif
