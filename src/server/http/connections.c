#include "http/connections.h"

#include "base/clock.h"
#include "common/documents.h"

#include <linux/sockios.h>
#include <linux/tcp.h>
#include <netdb.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/ioctl.h>

/* The minimum average rate of an upload or a download. */
#define MIN_BYTES_PER_SECOND 16384.0

/* A connection that has just opened or been answered may have a request on its way, so it is not
 * dropped as excess for this long. */
#define GRACE_SECONDS 0.5

enum {
    /* The size from which a client's progress in reading an answer is tracked. */
    MIN_TRACKED_BYTES = 16 << 10
};

/* The time by which a transfer that began at `since` must have moved more than `bytes`. */
static double deadline_for(const ec_connections *connections, double since, size_t bytes) {
    return since + connections->idle_timeout + (double)bytes / MIN_BYTES_PER_SECOND;
}

/* How many bytes the client has acknowledged over TCP. The bytes that we have sent say little,
 * because the kernel buffers megabytes. */
static uint64_t bytes_acked(const ec_connection *connection) {
    struct tcp_info info = {0};
    socklen_t size = sizeof info;
    getsockopt(connection->socket, IPPROTO_TCP, TCP_INFO, &info, &size);
    return info.tcpi_bytes_acked;
}

/* Sets the state and the deadline, unless the connection has been dropped. */
static void set_state(ec_connection *connection, ec_connection_state state, double deadline) {
    if (connection->state != EC_CONNECTION_DROPPED) {
        connection->state = state;
        connection->deadline = deadline;
    }
}

void ec_connection_await_body(const ec_connections *connections, ec_connection *connection,
                              double since, size_t received) {
    connection->answer_size = 0;
    set_state(connection, EC_CONNECTION_RECEIVING,
              fmin(deadline_for(connections, since, received),
                   deadline_for(connections, ec_seconds(), 0)));
}

void ec_connection_begin_answer(const ec_connections *connections, ec_connection *connection,
                                size_t size) {
    connection->answer_started = ec_seconds();
    connection->answer_size = size >= MIN_TRACKED_BYTES ? size : 0;
    connection->acked_before = size >= MIN_TRACKED_BYTES ? bytes_acked(connection) : 0;
    set_state(connection, EC_CONNECTION_ANSWERING,
              deadline_for(connections, connection->answer_started, 0));
}

void ec_connection_await_request(const ec_connections *connections, ec_connection *connection) {
    set_state(connection, EC_CONNECTION_IDLE, deadline_for(connections, ec_seconds(), 0));
}

bool ec_connection_has_hung_up(const ec_connection *connection) {
    struct pollfd socket = {connection->socket, POLLRDHUP, 0};
    return poll(&socket, 1, 0) > 0;
}

/* Whether a short message can be sent whole, because nothing is still on its way to the client. */
static bool has_sent_everything(const ec_connection *connection) {
    int unsent = 0;
    return ioctl(connection->socket, SIOCOUTQ, &unsent) == 0 && unsent == 0;
}

bool ec_client_has_left(ec_request *request) {
    static const char probe[] = "HTTP/1.1 100 Continue\r\n\r\n";
    const ec_connection *connection = request->connection;
    if (!ec_connection_has_hung_up(connection)) {
        return false;
    }
    if (has_sent_everything(connection) && atomic_exchange(&request->may_probe, false)) {
        send(connection->socket, probe, sizeof probe - 1, MSG_DONTWAIT | MSG_NOSIGNAL);
    }
    /* With no events asked for, poll reports only an error or a hang-up in both directions. */
    struct pollfd socket = {.fd = connection->socket};
    return poll(&socket, 1, 0) > 0;
}

static bool has_unread_bytes(const ec_connection *connection) {
    char byte = 0;
    return recv(connection->socket, &byte, 1, MSG_PEEK | MSG_DONTWAIT) > 0;
}

/* Writes an error response straight to the socket, because libmicrohttpd accepts no response
 * before a request or during its body. */
static void send_problem(const ec_connection *connection, const ec_error *error) {
    unsigned status = ec_http_status(error->kind);
    ec_buffer body = {0};
    ec_buffer answer = {0};
    ec_write_document(&body, ec_problem_json(error));
    ec_buffer_printf(&answer,
                     "HTTP/1.1 %u %s\r\nConnection: close\r\n%sContent-Length: "
                     "%zu\r\nContent-Type: application/problem+json\r\n\r\n",
                     status, MHD_get_reason_phrase_for(status),
                     error->kind == EC_BUSY ? "Retry-After: 1\r\n" : "", body.size);
    ec_buffer_append(&answer, body.data, body.size);
    if (!answer.failed && !body.failed) {
        send(connection->socket, answer.data, answer.size, MSG_DONTWAIT | MSG_NOSIGNAL);
    }
    ec_buffer_free(&body);
    ec_buffer_free(&answer);
}

/* Shuts the socket down. libmicrohttpd then sees it end, and closes the connection. */
static void drop(ec_connections *connections, ec_connection *connection) {
    shutdown(connection->socket, SHUT_RDWR);
    set_state(connection, EC_CONNECTION_DROPPED, INFINITY);
    connections->count--;
}

/* Whether the client is still reading a large answer, at the minimum rate or faster. */
static bool is_reading_steadily(const ec_connections *connections, const ec_connection *connection,
                                double now) {
    uint64_t taken =
        connection->answer_size ? bytes_acked(connection) - connection->acked_before : 0;
    return taken < connection->answer_size &&
           deadline_for(connections, connection->answer_started, taken) > now;
}

/* Whether the connection is new or between requests. */
static bool is_idle(const ec_connection *connection) {
    return connection->state <= EC_CONNECTION_IDLE;
}

void ec_connections_drop_late(ec_connections *connections) {
    double now = ec_seconds();
    for (ec_connection *connection = connections->first; connection;
         connection = connection->next) {
        bool late =
            connection->deadline < now && !is_reading_steadily(connections, connection, now);
        if (late && connection->state == EC_CONNECTION_RECEIVING) {
            ec_error error;
            ec_error_set(&error, EC_TOO_SLOW, "upload-too-slow",
                         "The upload was silent for %g seconds (--idle-timeout), or slower than %g "
                         "bytes a second.",
                         connections->idle_timeout, MIN_BYTES_PER_SECOND);
            send_problem(connection, &error);
        }
        /* libmicrohttpd misses a hang-up that arrives together with a request. */
        if (late || (is_idle(connection) && ec_connection_has_hung_up(connection) &&
                     !has_unread_bytes(connection))) {
            drop(connections, connection);
        }
    }
}

void ec_connections_drop_excess(ec_connections *connections) {
    /* If the spare connections are used up too, no new client can connect, so there is no grace
     * period. */
    bool is_full = connections->count >= connections->limit + EC_SPARE_CONNECTIONS;
    double latest = deadline_for(connections, ec_seconds() - (is_full ? 0 : GRACE_SECONDS), 0);
    while (connections->count > connections->limit) {
        ec_connection *oldest = NULL;
        for (ec_connection *other = connections->first; other; other = other->next) {
            if (is_idle(other) && other->deadline <= (oldest ? oldest->deadline : latest)) {
                oldest = other;
            }
        }
        if (!oldest || has_unread_bytes(oldest)) {
            return;
        }
        if (oldest->state == EC_CONNECTION_NEW) {
            ec_error error;
            (void)EC_TOO_MANY_CONNECTIONS(&error, connections);
            send_problem(oldest, &error);
        }
        drop(connections, oldest);
    }
}

/* Adds a new connection to the list. If memory runs out, shuts its socket down and returns NULL. */
static ec_connection *add_connection(ec_connections *connections, struct MHD_Connection *handle) {
    ec_connection *connection = calloc(1, sizeof *connection);
    int socket = MHD_get_connection_info(handle, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    if (!connection) {
        shutdown(socket, SHUT_RDWR);
        return NULL;
    }
    connection->socket = socket;
    getnameinfo(MHD_get_connection_info(handle, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr,
                sizeof(struct sockaddr_storage), connection->address, sizeof connection->address,
                NULL, 0, NI_NUMERICHOST);
    set_state(connection, EC_CONNECTION_NEW, deadline_for(connections, ec_seconds(), 0));
    connections->count++;
    connection->next = connections->first;
    if (connection->next) {
        connection->next->previous = connection;
    }
    connections->first = connection;
    return connection;
}

/* Removes a closed connection from the list, and frees it. */
static void remove_connection(ec_connections *connections, ec_connection *connection) {
    if (connection->previous) {
        connection->previous->next = connection->next;
    } else {
        connections->first = connection->next;
    }
    if (connection->next) {
        connection->next->previous = connection->previous;
    }
    if (connection->state != EC_CONNECTION_DROPPED) {
        connections->count--;
    }
    free(connection);
}

void ec_connections_on_event(void *context, struct MHD_Connection *handle, void **connection,
                             enum MHD_ConnectionNotificationCode event) {
    if (event == MHD_CONNECTION_NOTIFY_STARTED) {
        *connection = add_connection(context, handle);
    } else if (*connection) {
        remove_connection(context, *connection);
    }
}

void *ec_connections_on_target(void *context, const char *target, struct MHD_Connection *handle) {
    (void)context;
    ec_connection *connection =
        MHD_get_connection_info(handle, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    if (connection && target) {
        connection->path_has_nul = ec_text_contains((ec_text){target, strcspn(target, "?")}, "%00");
    }
    return NULL;
}

void ec_connection_resume(ec_request *request) {
    int wake = request->server->connections->wake; /* the request may be gone once it is resumed */
    MHD_resume_connection(request->handle);
    eventfd_write(wake, 1);
}
