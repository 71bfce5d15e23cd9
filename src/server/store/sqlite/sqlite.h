/* The store in one SQLite file, which one server has to itself. */
#ifndef EC_STORE_SQLITE_SQLITE_H
#define EC_STORE_SQLITE_SQLITE_H

#include "store/session.h"

/* Creates or migrates the file, unless it is only to be read, and then leaves it as it is. */
ec_store *ec_sqlite_open(const char *path, bool read_only, ec_error *error);

#endif
