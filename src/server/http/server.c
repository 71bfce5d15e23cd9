/* Starts and stops libmicrohttpd and the threads around it. One socket thread runs the event loop
 * and the timers. Steps that may block run on the threads of the request queues; request.h
 * describes the handover. */
#include "http/exchange.h"

#include "base/clock.h"
#include "common/log.h"
#include "http/connections.h"
#include "http/request_queue.h"
#include "http/socket.h"
#include "http/waiters.h"

#include <poll.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum {
    /* Each of these threads may need a connection to PostgreSQL. */
    SHORT_REQUEST_THREADS = 3,
    SMALL_UPLOAD_THREADS = 3,
    LARGE_UPLOAD_THREADS = 2, /* and one more if there are users, so that each may hold two */
    VIEW_THREADS = 4,
    READ_THREADS = 4,
    TICKS_PER_SWEEP = 20,     /* how often to check for late clients and those that hung up */
    TICKS_PER_KEY_REFRESH = 5 /* how often to check the users' key set for changes */
};

#define TICK_SECONDS 0.05 /* the period of the event loop's timers */
#define DRAIN_SECONDS 1.0 /* how long a shutdown waits for unanswered requests */

/* The server and its parts in one allocation. `server` comes first, so freeing it frees them
 * all. */
typedef struct {
    ec_server server;
    ec_waiters waiters;
    ec_connections connections;
} server_memory;

/* The socket thread. It polls for itself and calls MHD_run, which never waits. If libmicrohttpd did
 * the waiting, then with exactly 128 sockets ready it would wait again before serving any of
 * them. */
static void *serve_sockets(void *argument) {
    ec_server *server = argument;
    struct pollfd events[] = {
        {MHD_get_daemon_info(server->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd, POLLIN, 0},
        {server->connections->wake, POLLIN, 0}};
    double next_tick = 0;
    for (unsigned tick = 0; !server->closing;) {
        MHD_run(server->daemon);
        if (ec_seconds() >= next_tick) {
            next_tick = ec_seconds() + TICK_SECONDS;
            bool sweep = ++tick % TICKS_PER_SWEEP == 0;
            ec_waiters_expire(server->waiters, sweep);
            ec_connections_drop_excess(server->connections);
            if (sweep) {
                ec_connections_drop_late(server->connections);
            }
            if (server->tokens && tick % TICKS_PER_KEY_REFRESH == 0) {
                ec_tokens_refresh(server->tokens);
            }
        }
        MHD_UNSIGNED_LONG_LONG idle = 0;
        if (MHD_get_timeout(server->daemon, &idle) != MHD_YES || idle > 0) {
            poll(events, EC_COUNT(events), (int)(1000 * TICK_SECONDS));
            if (events[1].revents) {
                eventfd_read(events[1].fd, &(eventfd_t){0});
            }
        }
    }
    return NULL;
}

static bool start_daemon(ec_server *server, ec_error *error) {
    const ec_server_settings *settings = &server->settings;
    int listener = ec_listen(settings->listen, server->address, sizeof server->address,
                             &server->on_loopback, error);
    if (listener < 0) {
        return false;
    }
    server->daemon = MHD_start_daemon(
        MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL, ec_exchange_continue, server,
        MHD_OPTION_LISTEN_SOCKET, listener, MHD_OPTION_NOTIFY_COMPLETED, ec_exchange_end, server,
        MHD_OPTION_NOTIFY_CONNECTION, ec_connections_on_event, server->connections,
        MHD_OPTION_URI_LOG_CALLBACK, ec_connections_on_target, NULL, MHD_OPTION_CONNECTION_LIMIT,
        (unsigned)settings->max_connections + EC_SPARE_CONNECTIONS, MHD_OPTION_END);
    server->has_socket_thread =
        server->daemon && server->connections->wake >= 0 &&
        pthread_create(&server->socket_thread, NULL, serve_sockets, server) == 0;
    if (!server->has_socket_thread) {
        return EC_FAIL(error, EC_INTERNAL, "no-thread", "Cannot start the HTTP server.");
    }
    return true;
}

/* Sets up authentication, and the limits on each user's share of the server. */
static bool prepare_access(ec_server *server, ec_store *store, ec_error *error) {
    const ec_server_settings *settings = &server->settings;
    bool has_users = settings->user_tokens.keys != NULL;
    server->nobody = (ec_access){.store = store, .uses_round_robin = has_users};
    server->shares = ec_shares_make(settings->max_connections, server->memory->total);
    ec_digest((ec_text[]){ec_text_of(settings->token)}, 1, server->operator_digest);
    server->tokens = has_users ? ec_tokens_open(&settings->user_tokens, error) : NULL;
    return !has_users || server->tokens;
}

static bool start_queues(ec_server *server, ec_store *store, ec_error *error) {
    bool has_users = server->settings.user_tokens.keys != NULL;
    server->short_request_queue = ec_request_queue_start(SHORT_REQUEST_THREADS, has_users, error);
    server->small_upload_queue = ec_request_queue_start(SMALL_UPLOAD_THREADS, has_users, error);
    server->large_upload_queue =
        ec_request_queue_start(LARGE_UPLOAD_THREADS + (has_users ? 1 : 0), has_users, error);
    server->view_queue = ec_request_queue_start(VIEW_THREADS, has_users, error);
    if (ec_store_is_shared(store)) {
        server->read_queue = ec_request_queue_start(READ_THREADS, has_users, error);
    }
    return server->short_request_queue && server->small_upload_queue &&
           server->large_upload_queue && server->view_queue &&
           (server->read_queue || !ec_store_is_shared(store));
}

ec_server *ec_server_start(const ec_server_settings *settings, ec_store *store, ec_pool *pool,
                           ec_memory_account *memory, ec_error *error) {
    server_memory *parts = calloc(1, sizeof *parts);
    if (!parts) {
        (void)EC_OUT_OF_MEMORY(error);
        return NULL;
    }
    /* Long polls may not take every connection, or nobody could cancel the job they wait for. */
    size_t max_connections = settings->max_connections;
    parts->waiters = (ec_waiters){.lock = PTHREAD_MUTEX_INITIALIZER,
                                  .limit = max_connections - max_connections / 4};
    parts->connections = (ec_connections){.limit = max_connections,
                                          .idle_timeout = settings->idle_timeout,
                                          .wake = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)};
    ec_server *server = &parts->server;
    server->settings = *settings;
    server->pool = pool;
    server->memory = memory;
    server->waiters = &parts->waiters;
    server->connections = &parts->connections;
    ec_pool_listen(pool, (ec_job_listener){.context = server->waiters,
                                           .job_ended = ec_waiters_job_ended,
                                           .list_awaited = ec_waiters_list_jobs});
    if (!start_queues(server, store, error) || !ec_route_table_init(&server->routes, error) ||
        !prepare_access(server, store, error) || !start_daemon(server, error)) {
        ec_pool_stop(pool);
        ec_server_stop(server);
        return NULL;
    }
    if (!server->on_loopback && !ec_needs_token(settings)) {
        ec_log(
            "warn", "no-token",
            "Warning: no token is set, so anyone who can reach this address can read, submit and "
            "delete jobs. Set --token-file or EIGENCUT_TOKEN.");
    }
    return server;
}

const char *ec_server_address(const ec_server *server) {
    return server->address;
}

void ec_server_refuse_requests(ec_server *server) {
    server->stopping = true;
}

/* libmicrohttpd aborts if it stops with a connection suspended, so all are resumed first. */
void ec_server_stop(ec_server *server) {
    ec_request_queue *queues[] = {server->short_request_queue, server->view_queue,
                                  server->small_upload_queue, server->large_upload_queue};
    server->stopping = true;
    ec_waiters_close(server->waiters);
    for (size_t i = 0; i < EC_COUNT(queues); i++) {
        ec_request_queue_close(queues[i]);
    }
    for (double end = ec_seconds() + DRAIN_SECONDS; server->unanswered > 0 && ec_seconds() < end;) {
        ec_sleep(0.005);
    }
    ec_request_queue_close(server->read_queue); /* last, since the long polls are answered on it */
    server->closing = true;
    if (server->has_socket_thread) {
        pthread_join(server->socket_thread, NULL);
    }
    if (server->daemon) {
        MHD_stop_daemon(server->daemon);
    }
    ec_pool_listen(server->pool, (ec_job_listener){0});
    for (size_t i = 0; i < EC_COUNT(queues); i++) {
        ec_request_queue_free(queues[i]);
    }
    ec_request_queue_free(server->read_queue);
    ec_arena_free(&server->routes.arena);
    ec_tokens_free(server->tokens);
    ec_job_documents_free(&server->jobs);
    close(server->connections->wake);
    free(server);
}
