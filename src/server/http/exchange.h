/* libmicrohttpd's callbacks for one request. They run on the socket thread, and take the request
 * through its headers, its body, its handler's steps and its end. */
#ifndef EC_HTTP_EXCHANGE_H
#define EC_HTTP_EXCHANGE_H

#include "http/request.h"

/* The access handler. libmicrohttpd calls it first with the headers, then with each part of the
 * body, and then with no data until there is an answer. *state holds the ec_request. Returning
 * MHD_NO closes the connection. */
enum MHD_Result ec_exchange_continue(void *server, struct MHD_Connection *handle, const char *path,
                                     const char *method, const char *version, const char *data,
                                     size_t *size, void **state);

/* The completion callback. Logs and counts the request, and frees it. */
void ec_exchange_end(void *context, struct MHD_Connection *handle, void **state,
                     enum MHD_RequestTerminationCode reason);

#endif
