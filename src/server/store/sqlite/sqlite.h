/* The store's driver for a SQLite file, which only one server may use at a time. */
#ifndef EC_STORE_SQLITE_SQLITE_H
#define EC_STORE_SQLITE_SQLITE_H

#include "store/session.h"

/* Opens and locks the file, and creates or migrates it. With `read_only`, the file must exist
 * and is left unchanged. Returns NULL on failure, as when another server has the file or it is
 * not an eigencut database. */
ec_store *ec_sqlite_open(const char *path, bool read_only, ec_error *error);

#endif
