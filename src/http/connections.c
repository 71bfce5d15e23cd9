#include "http/connections.h"

#include "base/clock.h"
#include "views/documents.h"

#include <netdb.h>
#include <stdlib.h>

#define SLOWEST_BYTES_PER_SECOND 16384.0

void ec_connection_allow(const ec_connections *connections, ec_connection *connection, double since,
                         size_t bytes) {
    connection->deadline =
        since + connections->idle_timeout + (double)bytes / SLOWEST_BYTES_PER_SECOND;
}

void ec_connection_await_body(const ec_connections *connections, ec_connection *connection,
                              double since, size_t bytes) {
    ec_connection_allow(connections, connection, since, bytes);
    connection->deadline = fmin(connection->deadline, ec_seconds() + connections->idle_timeout);
}

/* Straight onto the socket, because libmicrohttpd takes no answer in the middle of an upload. */
static void explain_timeout(const ec_connections *connections, const ec_connection *connection) {
    ec_error error;
    ec_error_set(
        &error, EC_TOO_SLOW, "upload-too-slow",
        "The upload was silent for %g seconds (--idle-timeout), or slower than %g bytes a second.",
        connections->idle_timeout, SLOWEST_BYTES_PER_SECOND);
    ec_buffer answer = {0};
    ec_buffer_puts(&answer, "HTTP/1.1 408 Request Timeout\r\nConnection: close\r\n"
                            "Content-Type: application/problem+json\r\n\r\n");
    ec_write_document(&answer, ec_problem_json(&error));
    if (!answer.failed) {
        send(connection->socket, answer.data, answer.size, MSG_DONTWAIT | MSG_NOSIGNAL);
    }
    ec_buffer_free(&answer);
}

/* libmicrohttpd then sees the socket end, and closes it. */
static void drop(ec_connections *connections, ec_connection *connection) {
    shutdown(connection->socket, SHUT_RDWR);
    connection->dropped = true;
    connections->count--;
}

void ec_connections_drop_late(ec_connections *connections) {
    double now = ec_seconds();
    pthread_mutex_lock(&connections->lock);
    for (ec_connection *connection = connections->first; connection;
         connection = connection->next) {
        if (!connection->dropped && connection->deadline < now) {
            if (connection->state == EC_CONNECTION_SENDING) {
                explain_timeout(connections, connection);
            }
            drop(connections, connection);
        }
    }
    pthread_mutex_unlock(&connections->lock);
}

static void drop_longest_idle(ec_connections *connections) {
    ec_connection *oldest = NULL;
    for (ec_connection *connection = connections->first; connection;
         connection = connection->next) {
        if (connection->state == EC_CONNECTION_IDLE && !connection->dropped &&
            (!oldest || connection->deadline <= oldest->deadline)) {
            oldest = connection;
        }
    }
    if (oldest) {
        drop(connections, oldest);
    }
}

static ec_connection *admit(ec_connections *connections, struct MHD_Connection *handle) {
    ec_connection *connection = calloc(1, sizeof *connection);
    if (!connection) {
        return NULL;
    }
    connection->socket =
        MHD_get_connection_info(handle, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    getnameinfo(MHD_get_connection_info(handle, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr,
                sizeof(struct sockaddr_storage), connection->address, sizeof connection->address,
                NULL, 0, NI_NUMERICHOST);
    ec_connection_allow(connections, connection, ec_seconds(), 0);
    if (connections->count++ >= connections->limit) {
        drop_longest_idle(connections);
    }
    connection->next = connections->first;
    if (connection->next) {
        connection->next->previous = connection;
    }
    connections->first = connection;
    return connection;
}

static void forget(ec_connections *connections, ec_connection *connection) {
    *(connection->previous ? &connection->previous->next : &connections->first) = connection->next;
    if (connection->next) {
        connection->next->previous = connection->previous;
    }
    connections->count -= !connection->dropped;
    free(connection);
}

void ec_connections_notice(void *context, struct MHD_Connection *handle, void **connection,
                           enum MHD_ConnectionNotificationCode event) {
    ec_connections *connections = context;
    pthread_mutex_lock(&connections->lock);
    if (event == MHD_CONNECTION_NOTIFY_STARTED) {
        *connection = admit(connections, handle);
    } else if (*connection) {
        forget(connections, *connection);
    }
    pthread_mutex_unlock(&connections->lock);
}
