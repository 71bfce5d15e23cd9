/* PostgreSQL transactions, and the settings that our statements run under, which override those
 * of the role and the database.
 *
 * A direct connection applies the settings once. Behind a pooler no setting outlasts a
 * transaction, so there every session is a transaction, which applies them with SET LOCAL. */
#ifndef EC_STORE_POSTGRES_TRANSACTION_H
#define EC_STORE_POSTGRES_TRANSACTION_H

#include "store/session.h"

/* Applies the settings to a new connection, if it is direct. */
void ec_postgres_apply_settings(ec_session *session);

/* Sets the timeouts for the session's mode, and begins a transaction if the mode or a pooler
 * needs one. */
void ec_postgres_begin(ec_session *session);

/* Ends the open query. If a transaction was begun, commits it, or rolls it back if the session
 * has failed. */
void ec_postgres_finish(ec_session *session);

/* Terminates the database sessions, of any replica, that are stuck in a way that none of the
 * database's timeouts covers. */
void ec_postgres_end_stuck_sessions(ec_session *session);

#endif
