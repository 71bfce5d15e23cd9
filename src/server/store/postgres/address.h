/* The address of a PostgreSQL database, in either of libpq's forms. No message holds it. */
#ifndef EC_STORE_POSTGRES_ADDRESS_H
#define EC_STORE_POSTGRES_ADDRESS_H

#include "base/error.h"

#include <libpq-fe.h>

/* Even a mistyped one counts, so that its password is never shown as a file's name. */
bool ec_postgres_looks_like_address(const char *text);

/* Fails if the address cannot be read, or if a part of its password could pass for another part. */
bool ec_postgres_check_address(const char *address, ec_error *error);

/* Connects to the first of its hosts that takes writes. The caller checks the status. */
PGconn *ec_postgres_dial(const char *address);

#endif
