/* The store's driver for a PostgreSQL database, which many servers can share. */
#ifndef EC_STORE_POSTGRES_POSTGRES_H
#define EC_STORE_POSTGRES_POSTGRES_H

#include "store/session.h"

/* Connects, and creates or migrates the tables. The address must outlive the store. Returns NULL
 * on failure. */
ec_store *ec_postgres_open(const char *address, ec_error *error);

#endif
