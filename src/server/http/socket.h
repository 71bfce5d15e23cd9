/* The two uses of the --listen address: the server's listening socket, and the client for health
 * checks. */
#ifndef EC_HTTP_SOCKET_H
#define EC_HTTP_SOCKET_H

#include "base/error.h"

/* Opens a non-blocking socket that listens on `listen_on`, which is HOST:PORT. Writes HOST and
 * the actual port to `address`, since port 0 picks a free one, and sets *is_loopback. Returns
 * the socket, or -1 on failure. */
int ec_listen(const char *listen_on, char *address, size_t address_size, bool *is_loopback,
              ec_error *error);

/* Requests /healthz from the server at `listen_on`, for a container's health check. Fails unless
 * the answer is 200. */
bool ec_probe_health(const char *listen_on, ec_error *error);

#endif
