/* The open connections, their number and their deadlines. All of it belongs to the socket thread.
 *
 * libmicrohttpd's own timeout is off: it would let a client hold a connection by dripping bytes,
 * and take a steady reader for a silent one. */
#ifndef EC_HTTP_CONNECTIONS_H
#define EC_HTTP_CONNECTIONS_H

#include "http/request.h"

typedef enum {
    EC_CONNECTION_NEW,
    EC_CONNECTION_IDLE,
    EC_CONNECTION_SENDING,
    EC_CONNECTION_SERVED,
    EC_CONNECTION_DROPPED
} ec_connection_state;

struct ec_connection {
    int socket;
    char address[48];
    ec_connection_state state;
    double deadline; /* infinite while the server has the move */
    double answer_started;
    size_t answer_size;    /* if it is so large that its progress is followed */
    uint64_t acked_before; /* by the client, when that answer began */
    ec_connection *previous;
    ec_connection *next;
};

struct ec_connections {
    ec_connection *first;
    size_t count; /* without the dropped ones */
    size_t busy;  /* with a request that was admitted */
    size_t limit;
    double idle_timeout; /* seconds */
    int wake;            /* an eventfd, on which the socket thread waits too */
};

/* So many are accepted beyond the limit, to be answered once or told 503. */
enum {
    EC_SPARE_CONNECTIONS = 128
};

/* libmicrohttpd's notice that a connection has opened or closed. */
void ec_connections_notice(void *context, struct MHD_Connection *handle, void **connection,
                           enum MHD_ConnectionNotificationCode event);

/* Each sets the state, and the deadline that goes with it. */
void ec_connection_await_body(const ec_connections *connections, ec_connection *connection,
                              double since, size_t received);
void ec_connection_begin_answer(const ec_connections *connections, ec_connection *connection,
                                size_t size);
void ec_connection_await_request(const ec_connections *connections, ec_connection *connection);

/* From any thread. In a loop that is not its own, libmicrohttpd does not wake anyone for that. */
void ec_connection_resume(ec_request *request);

/* Drops those past their deadline, and idle ones whose client has finished sending. */
void ec_connections_drop_late(ec_connections *connections);

/* While there are too many, drops those that have been idle for a moment. */
void ec_connections_drop_excess(ec_connections *connections);

/* Whether the client has closed the connection, or just its sending side. */
bool ec_connection_has_hung_up(const ec_connection *connection);

#define EC_TOO_MANY_CONNECTIONS(error, connections)                                                \
    EC_FAIL(error, EC_BUSY, "too-many-connections",                                                \
            "All %zu connections are in use (--max-connections). Try again shortly.",              \
            (connections)->limit)

#endif
