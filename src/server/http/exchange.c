#include "http/exchange.h"

#include "base/clock.h"
#include "common/log.h"
#include "http/connections.h"
#include "http/request_queue.h"
#include "http/waiters.h"
#include "read/transport/gzip.h"

#include <stdlib.h>
#include <string.h>

/* A client that is still sending cannot see an answer, so a refused body is read and dropped, up
 * to this much beyond the limit. */
enum {
    DRAIN_BYTES = 128 << 20
};

enum {
    MEMORY_ALLOWANCE = 256 << 10 /* the bytes that a request may use without being charged */
};

/* Returns the path of a request's target. If the target is a whole URL, as a client sends to a
 * proxy, also sets request->authority. */
static const char *path_of(ec_request *request, const char *target) {
    ec_text text = ec_text_of(target);
    if (!ec_text_starts_any_case(text, "http://") && !ec_text_starts_any_case(text, "https://")) {
        return target;
    }
    const char *authority = strchr(target, '/') + 2;
    request->authority = (ec_text){authority, strcspn(authority, "/")};
    return authority[request->authority.size] ? authority + request->authority.size : "/";
}

/* Routes the request and decides from its headers whether to serve it. `length` is its
 * Content-Length. An admitted request counts as a busy connection. */
static bool admit(ec_request *request, const char *path, uint64_t length, ec_error *error) {
    const ec_server *server = request->server;
    ec_connections *connections = server->connections;
    if (!ec_route_request(request, path, error)) {
        return false;
    }
    if (server->stopping) {
        return EC_STOPPING(error);
    }
    if (connections->busy >= connections->limit) {
        return EC_TOO_MANY_CONNECTIONS(error, connections);
    }
    size_t limit = server->settings.max_body;
    if (request->route) {
        if (!ec_declares_gzip(&request->headers, &request->declares_gzip, error)) {
            return false;
        }
        if (length > limit) {
            return EC_BODY_TOO_LARGE(error, limit);
        }
    }
    request->admitted = true;
    connections->busy++;
    return true;
}

static enum MHD_Result send_answer(ec_request *request) {
    const ec_connections *connections = request->server->connections;
    ec_compress_answer(request);
    ec_connection_begin_answer(connections, request->connection, request->answer.size);
    return ec_send_answer(request, connections->count > connections->limit);
}

/* Returns the queue for a route's first step, or NULL for the socket thread. */
static ec_request_queue *first_queue(const ec_server *server, const ec_route *route) {
    if (route->flags & EC_BLOCKS) {
        return server->short_request_queue;
    }
    return route->flags & EC_READS ? server->read_queue : NULL;
}

/* Handles the headers, and schedules the route's handler. A refusal is sent after the body has been
 * drained, unless the framing is bad, the client awaits 100 Continue, or the body is too long. */
static enum MHD_Result begin(ec_request *request, const char *target) {
    ec_server *server = request->server;
    const char *path = path_of(request, target);
    request->started = ec_seconds();
    request->memory = (ec_reservation){.account = server->memory, .allowance = MEMORY_ALLOWANCE};
    memcpy(request->path, path, strnlen(path, sizeof request->path - 1));
    ec_connection_await_body(server->connections, request->connection, request->started, 0);
    ec_error error;
    bool is_framed = ec_headers_read(&request->headers, request->handle, &error);
    request->accepts_gzip = ec_accepts_gzip(&request->headers);
    uint64_t length = 0;
    ec_parse_unsigned(ec_text_of(request->headers.values[EC_CONTENT_LENGTH]), UINT64_MAX, &length);
    if (is_framed && admit(request, path, length, &error)) {
        if (request->route) { /* a preflight has none, and has been answered */
            ec_continue_on(request, first_queue(server, request->route), request->route->handler);
        }
        return MHD_YES;
    }
    ec_answer_problem(request, &error);
    bool at_once = !is_framed || request->headers.values[EC_EXPECT] ||
                   length > server->settings.max_body + DRAIN_BYTES;
    return at_once ? send_answer(request) : MHD_YES;
}

/* Stores a part of the body, or drops it if the request is already answered or takes no body. */
static enum MHD_Result receive(ec_request *request, const char *data, size_t size) {
    size_t limit = request->server->settings.max_body;
    request->received += size;
    ec_connection_await_body(request->server->connections, request->connection, request->started,
                             request->received);
    if (request->status == 0 && request->route->flags & EC_TAKES_BODY) {
        ec_error error;
        bool ok = (request->received <= limit || EC_BODY_TOO_LARGE(&error, limit)) &&
                  ec_share_receive(&request->server->shares, &request->share, size, &error) &&
                  ec_reservation_grow(&request->memory, size, &error);
        ec_buffer_append(&request->body, data, ok ? size : 0);
        if (!ok || !ec_buffer_ok(&request->body, &error)) {
            ec_answer_problem(request, &error);
        }
    }
    return request->received <= limit + DRAIN_BYTES ? MHD_YES : MHD_NO;
}

/* Suspends the request until its job ends. Returns false if it should look at the job again
 * instead, as when its user has too many long polls. */
static bool begin_long_poll(ec_request *request) {
    if (!ec_share_wait(&request->server->shares, &request->share)) {
        request->wait_until = 0;
        return false;
    }
    return ec_waiters_add(request->server->waiters, request);
}

/* Runs steps until there is an answer or the connection is suspended. */
static enum MHD_Result proceed(ec_request *request) {
    ec_server *server = request->server;
    if (!request->arrived) {
        request->arrived = true;
        request->arrived_at = ec_seconds();
        request->connection->deadline = INFINITY;
        server->unanswered++;
    }
    while (request->next_step) {
        /* If a connection is suspended in the call that follows a read, libmicrohttpd reads again
         * on resuming, and closes it if the client has finished sending. Returning once without
         * doing anything avoids that. */
        if ((request->next_queue || request->waits) && !request->may_suspend) {
            request->may_suspend = true;
            return MHD_YES;
        }
        if (request->next_queue) {
            if (ec_request_queue_add(request->next_queue, request)) {
                return MHD_YES;
            }
            ec_error error;
            (void)EC_STOPPING(&error);
            ec_answer_problem(request, &error);
        } else if (request->waits && request->wait_until > 0 && begin_long_poll(request)) {
            return MHD_YES;
        } else {
            ec_run_step(request, request->next_step);
        }
    }
    return send_answer(request);
}

enum MHD_Result ec_exchange_continue(void *server, struct MHD_Connection *handle, const char *path,
                                     const char *method, const char *version, const char *data,
                                     size_t *size, void **state) {
    ec_request *request = *state;
    if (request) {
        size_t received = *size;
        *size = 0;
        return received > 0 ? receive(request, data, received) : proceed(request);
    }
    ec_connection *connection =
        MHD_get_connection_info(handle, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    if (!connection || connection->state == EC_CONNECTION_DROPPED) {
        return MHD_NO;
    }
    request = malloc(sizeof *request);
    if (!request) {
        return MHD_NO;
    }
    *request = (ec_request){.server = server,
                            .handle = handle,
                            .connection = connection,
                            .method = method,
                            .may_probe = strcmp(version, MHD_HTTP_VERSION_1_0) != 0,
                            .access = ((ec_server *)server)->nobody};
    *state = request;
    return begin(request, path);
}

/* The query and the headers stay out of the log, since either may hold a secret. */
static void log_request(const ec_request *request, bool completed) {
    ec_log_line line;
    ec_log_begin(&line, "info", "request");
    ec_log_field(&line, "client", request->connection->address);
    ec_log_field(&line, "method", request->method);
    ec_log_field(&line, "path", request->path);
    ec_log_number(&line, "status", request->status);
    ec_log_number(&line, "bytes", request->answer.size);
    ec_log_number(&line, "microseconds", (uint64_t)((ec_seconds() - request->started) * 1e6));
    if (request->share.user) {
        ec_log_field(&line, "user", request->access.caller);
    }
    if (request->problem_code) {
        ec_log_field(&line, "code", request->problem_code);
    }
    if (!completed) {
        ec_log_field(&line, "aborted", "true");
    }
    ec_log_end(&line);
}

void ec_exchange_end(void *context, struct MHD_Connection *handle, void **state,
                     enum MHD_RequestTerminationCode reason) {
    (void)handle;
    ec_server *server = context;
    ec_request *request = *state;
    if (!request) {
        return;
    }
    log_request(request, reason == MHD_REQUEST_TERMINATED_COMPLETED_OK);
    ec_route_table *routes = &server->routes;
    size_t route = request->route ? (size_t)(request->route - routes->items) : routes->count;
    routes->answers[route].by_status[request->status]++;
    if (request->arrived) {
        server->unanswered--;
    }
    if (request->admitted) {
        server->connections->busy--;
    }
    ec_connection_await_request(server->connections, request->connection);
    ec_share_end(&server->shares, &request->share);
    ec_headers_free(&request->headers);
    ec_buffer_free(&request->body);
    ec_buffer_free(&request->answer);
    ec_reservation_release(&request->memory);
    free(request->id);
    free(request->number);
    free(request);
    *state = NULL;
}
