/* The address of a PostgreSQL database, in either of libpq's forms: a URI, or keyword=value
 * pairs. It may contain a password, so no message quotes it. */
#ifndef EC_STORE_POSTGRES_ADDRESS_H
#define EC_STORE_POSTGRES_ADDRESS_H

#include "base/buffer.h"

#include <libpq-fe.h>

/* Whether the text resembles an address. Even a mistyped one counts, so that its password is
 * never shown in a message as part of a file's name. */
bool ec_postgres_looks_like_address(const char *text);

/* Writes the address for libpq, with a final NUL, into the empty buffer `address`, which the caller
 * frees. Fails if libpq cannot parse it, or could mistake a piece of the password for another part,
 * such as the host, which its messages would then show. */
bool ec_postgres_read_address(const char *text, ec_buffer *address, ec_error *error);

/* Connects to the address, by default to the first of its hosts that accepts writes. The caller
 * checks PQstatus, and calls PQfinish. */
PGconn *ec_postgres_connect_to(const char *address);

#endif
