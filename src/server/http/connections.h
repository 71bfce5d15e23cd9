/* Tracks the open connections, limits their number, and drops those that are too slow. Only the
 * socket thread may use any of this, except ec_connection_resume and ec_client_has_left.
 *
 * Each connection has a deadline, which depends on its state and on how many bytes it has moved.
 * libmicrohttpd's own timeout is turned off, because a client could defeat it by sending a byte
 * at a time, and it mistakes a slow but steady reader for a silent one. */
#ifndef EC_HTTP_CONNECTIONS_H
#define EC_HTTP_CONNECTIONS_H

#include "http/request.h"

typedef enum {
    EC_CONNECTION_NEW,       /* no request has arrived yet */
    EC_CONNECTION_IDLE,      /* between requests */
    EC_CONNECTION_RECEIVING, /* a request is arriving, or is being handled */
    EC_CONNECTION_ANSWERING, /* the answer is being sent */
    EC_CONNECTION_DROPPED    /* shut down, but not yet closed by libmicrohttpd */
} ec_connection_state;

struct ec_connection {
    int socket;
    char address[48]; /* the client's, for the log */
    ec_connection_state state;
    double deadline;   /* infinite while the client waits for the server */
    bool path_has_nul; /* in the latest request; libmicrohttpd cuts the path off there */
    double answer_started;
    size_t answer_size;    /* 0 unless the answer is large enough to track its progress */
    uint64_t acked_before; /* the bytes that the client had acknowledged when the answer began */
    ec_connection *previous;
    ec_connection *next;
};

struct ec_connections {
    ec_connection *first;
    size_t count;        /* not counting the dropped ones */
    size_t busy;         /* those with an admitted request in progress */
    size_t limit;        /* --max-connections */
    double idle_timeout; /* seconds */
    int wake;            /* an eventfd that wakes the socket thread */
};

/* This many connections are accepted beyond the limit, to get a single answer or a 503. */
enum {
    EC_SPARE_CONNECTIONS = 128
};

/* libmicrohttpd's callback for a connection that has opened or closed. `context` is the
 * ec_connections. */
void ec_connections_on_event(void *context, struct MHD_Connection *handle, void **connection,
                             enum MHD_ConnectionNotificationCode event);

/* libmicrohttpd's callback for a request's target, before it is decoded. Sets the connection's
 * path_has_nul. Returns NULL, as the request's first state. */
void *ec_connections_on_target(void *context, const char *target, struct MHD_Connection *handle);

/* Notes that a request which began at the time `since` has delivered `received` bytes of its
 * body. The client must neither pause for the idle timeout nor fall below a minimum average
 * rate. */
void ec_connection_await_body(const ec_connections *connections, ec_connection *connection,
                              double since, size_t received);

/* Notes that an answer of `size` bytes is about to be sent. The client has the idle timeout to
 * read it, and longer if it reads a large one at the minimum rate. */
void ec_connection_begin_answer(const ec_connections *connections, ec_connection *connection,
                                size_t size);

/* Notes that a request has ended. The client has the idle timeout to send another. */
void ec_connection_await_request(const ec_connections *connections, ec_connection *connection);

/* Resumes a suspended connection and wakes the socket thread, which libmicrohttpd does not do
 * for an external event loop. Any thread may call it, and must not touch the request afterwards. */
void ec_connection_resume(ec_request *request);

/* Drops the connections that are past their deadline, and idle ones whose client has finished
 * sending. */
void ec_connections_drop_late(ec_connections *connections);

/* While there are more connections than the limit, drops the one that has been idle longest,
 * provided that it has been idle for a moment. */
void ec_connections_drop_excess(ec_connections *connections);

/* Whether the client has closed the connection, or just its sending side. */
bool ec_connection_has_hung_up(const ec_connection *connection);

/* Whether the client has closed the whole connection, and not just its sending side. The two look
 * alike until something is sent, so this may send one interim response, 100 Continue. A client that
 * still listens skips it, and one that has left resets the connection, which this call or a later
 * one sees. HTTP/1.0 has no interim responses, so its clients count as present until they reset.
 * Any thread may call it, but only while the connection is suspended. */
bool ec_client_has_left(ec_request *request);

/* Sets the error for a server that is at its limit, and gives false. */
#define EC_TOO_MANY_CONNECTIONS(error, connections)                                                \
    EC_FAIL(error, EC_BUSY, "too-many-connections",                                                \
            "All %zu connections are in use (--max-connections). Try again shortly.",              \
            (connections)->limit)

#endif
