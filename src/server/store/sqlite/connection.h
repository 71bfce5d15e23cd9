/* Statements on one connection to a SQLite file. */
#ifndef EC_STORE_SQLITE_CONNECTION_H
#define EC_STORE_SQLITE_CONNECTION_H

#include "store/session.h"

#include <sqlite3.h>

enum {
    EC_BUSY_MILLISECONDS = 2000
};

void ec_sqlite_connect(ec_session *session, const char *path, int flags);
void ec_sqlite_disconnect(ec_session *session);
sqlite3 *ec_sqlite_handle(const ec_session *session);

void ec_sqlite_query(ec_session *session, const char *sql, const ec_value *values, size_t count);
bool ec_sqlite_fetch(ec_session *session);
ec_value ec_sqlite_column(const ec_session *session, int column, char type);
void ec_sqlite_end_query(const ec_session *session);

/* For statements that have no parameters and are not worth caching. */
void ec_sqlite_script(ec_session *session, const char *sql);

#endif
