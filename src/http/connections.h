/* The open connections and their deadlines. libmicrohttpd times out only a silent connection, so
 * without these a client could hold every one by dripping bytes. */
#ifndef EC_HTTP_CONNECTIONS_H
#define EC_HTTP_CONNECTIONS_H

#include "http/request.h"

typedef enum {
    EC_CONNECTION_IDLE,
    EC_CONNECTION_SENDING,
    EC_CONNECTION_SERVED
} ec_connection_state;

struct ec_connection {
    int socket;
    char address[48];
    _Atomic double deadline; /* infinite while the server has the move */
    _Atomic ec_connection_state state;
    bool dropped;
    ec_connection *previous;
    ec_connection *next;
};

struct ec_connections {
    pthread_mutex_t lock; /* guards the list and `dropped` */
    ec_connection *first;
    atomic_size_t count; /* without the dropped ones */
    size_t limit;
    double idle_timeout; /* seconds */
};

/* libmicrohttpd's notice of a connection. Past the limit, the longest idle one makes room. */
void ec_connections_notice(void *context, struct MHD_Connection *handle, void **connection,
                           enum MHD_ConnectionNotificationCode event);

/* Allows the client the time that moving so many bytes may take, counted from `since`. */
void ec_connection_allow(const ec_connections *connections, ec_connection *connection, double since,
                         size_t bytes);

/* The same for a body that has come so far, but with no long silence. */
void ec_connection_await_body(const ec_connections *connections, ec_connection *connection,
                              double since, size_t bytes);
void ec_connections_drop_late(ec_connections *connections);

#endif
