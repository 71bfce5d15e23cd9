/* Creates or upgrades the PostgreSQL schema. */
#ifndef EC_STORE_POSTGRES_MIGRATE_H
#define EC_STORE_POSTGRES_MIGRATE_H

#include "store/session.h"

/* Applies the missing migrations in one transaction, under an advisory lock, so that servers
 * which start together do so one at a time. If the schema is up to date, the role needs no right
 * to create anything. Fails if a newer release wrote the database. */
bool ec_postgres_migrate(ec_store *store, ec_error *error);

#endif
