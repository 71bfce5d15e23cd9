/* libmicrohttpd's callbacks for one request: its headers, its body, its steps and its end. */
#ifndef EC_HTTP_EXCHANGE_H
#define EC_HTTP_EXCHANGE_H

#include "http/request.h"

enum MHD_Result ec_exchange_continue(void *server, struct MHD_Connection *handle, const char *path,
                                     const char *method, const char *version, const char *data,
                                     size_t *size, void **state);
void ec_exchange_end(void *context, struct MHD_Connection *handle, void **state,
                     enum MHD_RequestTerminationCode reason);

#endif
