/* One connection to a SQLite file, and the statements run on it. Failures go to the session. */
#ifndef EC_STORE_SQLITE_CONNECTION_H
#define EC_STORE_SQLITE_CONNECTION_H

#include "store/session.h"

#include <sqlite3.h>

enum {
    EC_BUSY_MILLISECONDS = 2000 /* how long to wait for another program's lock */
};

/* Opens the session's connection with sqlite3_open_v2's `flags`, and defines the SQL functions
 * now_ms(), greatest() and octet_length(). Call ec_sqlite_disconnect even if this fails. */
void ec_sqlite_connect(ec_session *session, const char *path, int flags);

/* Closes the session's connection, if it has one, and frees its prepared statements. */
void ec_sqlite_disconnect(ec_session *session);

/* SQLite's own handle of the session's connection. */
sqlite3 *ec_sqlite_handle(const ec_session *session);

/* Ends any open query and opens `sql` with these parameters. Prepared statements are cached by
 * the address of `sql`, so that text must not change. */
void ec_sqlite_query(ec_session *session, const char *sql, const ec_value *values, size_t count);

/* Steps to the next row of the open query. Returns false at the end, or on failure. */
bool ec_sqlite_fetch(ec_session *session);

/* Reads a column of the current row as `type` (see ec_value). Its bytes are valid until the next
 * fetch. */
ec_value ec_sqlite_column(const ec_session *session, int column, char type);

/* Resets the open query, if there is one, which releases its snapshot. */
void ec_sqlite_end_query(const ec_session *session);

/* Runs one or more statements that have no parameters, without caching them. Does nothing in a
 * failed session. */
void ec_sqlite_script(ec_session *session, const char *sql);

#endif
