/* Brings the tables in PostgreSQL up to this version. */
#ifndef EC_STORE_POSTGRES_MIGRATE_H
#define EC_STORE_POSTGRES_MIGRATE_H

#include "store/session.h"

/* In one transaction, under a lock that makes servers that start together take turns. It needs no
 * right to create anything if the tables are up to date. */
bool ec_postgres_migrate(ec_store *store, ec_error *error);

#endif
