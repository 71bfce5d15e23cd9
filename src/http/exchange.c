#include "http/exchange.h"

#include "base/clock.h"
#include "base/log.h"
#include "http/connections.h"
#include "http/request_queue.h"
#include "http/waiters.h"
#include "read/gzip.h"

#include <stdlib.h>
#include <string.h>

/* A client that is still sending cannot see an answer, so a refused body is read and dropped, up
 * to this much beyond the limit. */
enum {
    DRAIN_BYTES = 128 << 20
};

enum {
    MEMORY_ALLOWANCE = 256 << 10
};

static bool accepts_gzip(ec_text header) {
    while (header.size > 0) {
        ec_text weight = ec_text_take(&header, ',');
        if (ec_text_is_any_case(ec_text_trim(ec_text_take(&weight, ';')), "gzip")) {
            double quality = 1;
            ec_text_take(&weight, '=');
            return !ec_parse_decimal(ec_text_trim(weight), &quality) || quality > 0;
        }
    }
    return false;
}

static bool check_body_headers(ec_request *request, uint64_t length, ec_error *error) {
    size_t limit = request->server->settings.max_body;
    ec_text coding = ec_text_of(ec_header(request, MHD_HTTP_HEADER_CONTENT_ENCODING));
    request->declares_gzip =
        ec_text_is_any_case(coding, "gzip") || ec_text_is_any_case(coding, "x-gzip");
    if (coding.size > 0 && !request->declares_gzip && !ec_text_is_any_case(coding, "identity")) {
        return EC_FAIL(error, EC_UNSUPPORTED, "unsupported-encoding",
                       "The Content-Encoding \"%.*s\" is not read. Use gzip, or none.",
                       EC_QUOTE(coding));
    }
    return length <= limit || EC_BODY_TOO_LARGE(error, limit);
}

static bool admit(ec_request *request, const char *path, uint64_t length, ec_error *error) {
    const ec_server *server = request->server;
    if (!ec_route_request(request, path, error)) {
        return false;
    }
    if (server->stopping) {
        return EC_STOPPING(error);
    }
    if (server->connections->count > server->connections->limit) {
        return EC_FAIL(error, EC_BUSY, "too-many-connections",
                       "All %zu connections are in use (--max-connections). Try again shortly.",
                       server->connections->limit);
    }
    return !request->route || check_body_headers(request, length, error);
}

static enum MHD_Result send_answer(ec_request *request) {
    request->connection->state = EC_CONNECTION_SERVED;
    ec_compress_answer(request);
    ec_connection_allow(request->server->connections, request->connection, ec_seconds(),
                        request->answer.size);
    return ec_send_answer(request);
}

static enum MHD_Result begin(ec_request *request, const char *path) {
    ec_server *server = request->server;
    request->started = ec_seconds();
    request->memory = (ec_reservation){server->memory, MEMORY_ALLOWANCE, 0};
    request->accepts_gzip =
        accepts_gzip(ec_text_of(ec_header(request, MHD_HTTP_HEADER_ACCEPT_ENCODING)));
    memcpy(request->path, path, strnlen(path, sizeof request->path - 1));
    request->connection->state = EC_CONNECTION_SENDING;
    ec_connection_allow(server->connections, request->connection, request->started, 0);
    uint64_t length = 0;
    ec_parse_unsigned(ec_text_of(ec_header(request, MHD_HTTP_HEADER_CONTENT_LENGTH)), UINT64_MAX,
                      &length);
    ec_error error;
    if (admit(request, path, length, &error)) {
        if (request->route) { /* a preflight has none, and has been answered */
            ec_continue_on(request, request->route->flags & EC_BLOCKS ? server->quick_queue : NULL,
                           request->route->handler);
        }
        return MHD_YES;
    }
    ec_answer_problem(request, &error);
    bool at_once = ec_header(request, MHD_HTTP_HEADER_EXPECT) ||
                   length > server->settings.max_body + DRAIN_BYTES ||
                   server->connections->count > server->connections->limit;
    return at_once ? send_answer(request) : MHD_YES;
}

static enum MHD_Result receive(ec_request *request, const char *data, size_t size) {
    size_t limit = request->server->settings.max_body;
    request->received += size;
    ec_connection_await_body(request->server->connections, request->connection, request->started,
                             request->received);
    if (request->status == 0 && request->route->flags & EC_TAKES_BODY) {
        ec_error error;
        bool ok = (request->received <= limit || EC_BODY_TOO_LARGE(&error, limit)) &&
                  ec_reservation_grow(&request->memory, size, &error);
        ec_buffer_append(&request->body, data, ok ? size : 0);
        if (!ok || !ec_buffer_ok(&request->body, &error)) {
            ec_answer_problem(request, &error);
        }
    }
    return request->received <= limit + DRAIN_BYTES ? MHD_YES : MHD_NO;
}

/* Runs steps until there is an answer or the connection is suspended. */
static enum MHD_Result proceed(ec_request *request) {
    ec_server *server = request->server;
    if (!request->arrived) {
        request->arrived = true;
        request->connection->deadline = INFINITY;
        server->unanswered++;
    }
    while (request->next_step) {
        if (request->next_queue) {
            if (ec_request_queue_add(request->next_queue, request)) {
                return MHD_YES;
            }
            ec_error error;
            (void)EC_STOPPING(&error);
            ec_answer_problem(request, &error);
        } else if (request->waits && request->wait_until > 0 &&
                   ec_waiters_add(server->waiters, request)) {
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
    (void)version;
    ec_request *request = *state;
    if (request) {
        size_t received = *size;
        *size = 0;
        return received > 0 ? receive(request, data, received) : proceed(request);
    }
    ec_connection *connection =
        MHD_get_connection_info(handle, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    request = connection ? malloc(sizeof *request) : NULL;
    if (!request) {
        return MHD_NO;
    }
    *request = (ec_request){
        .server = server, .handle = handle, .connection = connection, .method = method};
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
    server
        ->answers[request->route ? request->route - ec_routes : EC_ROUTE_COUNT][request->status]++;
    server->unanswered -= request->arrived;
    request->connection->state = EC_CONNECTION_IDLE;
    ec_connection_allow(server->connections, request->connection, ec_seconds(), 0);
    ec_buffer_free(&request->body);
    ec_buffer_free(&request->answer);
    ec_reservation_release(&request->memory);
    free(request);
    *state = NULL;
}
