/* The store in a PostgreSQL database, which many servers share. */
#ifndef EC_STORE_POSTGRES_POSTGRES_H
#define EC_STORE_POSTGRES_POSTGRES_H

#include "store/session.h"

/* Creates or migrates the tables. */
ec_store *ec_postgres_open(const char *address, ec_error *error);

#endif
