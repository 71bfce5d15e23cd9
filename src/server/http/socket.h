/* The server's address, from the inside and from the outside. */
#ifndef EC_HTTP_SOCKET_H
#define EC_HTTP_SOCKET_H

#include "base/error.h"

/* Binds HOST:PORT and listens. Writes the address with the real port. -1 on failure. */
int ec_listen(const char *listen_on, char *address, size_t address_size, bool *is_loopback,
              ec_error *error);

/* Asks the server that listens there for /healthz, as a container's health check does. */
bool ec_probe_health(const char *listen_on, ec_error *error);

#endif
