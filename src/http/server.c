/* Starting and stopping libmicrohttpd and the threads around it. */
#include "http/exchange.h"

#include "base/clock.h"
#include "base/log.h"
#include "http/lane.h"
#include "http/peers.h"
#include "http/socket.h"
#include "http/waiters.h"

#include <stdlib.h>
#include <unistd.h>

enum {
    QUICK_THREADS = 4,
    UPLOAD_THREADS = 2,
    VIEW_THREADS = 4,
    TICKS_PER_SWEEP = 20
};

/* Accepted beyond the limit, only to be told so. */
enum {
    SPARE_CONNECTIONS = 128
};

/* Our own deadlines come first, since they tell the client why. */
enum {
    TIMEOUT_MARGIN = 3
};

#define TICK_SECONDS 0.05
#define FAREWELL_SECONDS 1.0

typedef struct {
    ec_server server;
    ec_waiters waiters;
    ec_peers peers;
} server_memory;

static void *keep_time(void *argument) {
    ec_server *server = argument;
    for (unsigned tick = 1; !server->stopping; tick++) {
        ec_sleep(TICK_SECONDS);
        bool sweep = tick % TICKS_PER_SWEEP == 0;
        ec_waiters_expire(server->waiters, sweep);
        if (sweep) {
            ec_peers_drop_late(server->peers);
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
        MHD_USE_EPOLL_INTERNAL_THREAD | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL,
        ec_exchange_continue, server, MHD_OPTION_LISTEN_SOCKET, listener,
        MHD_OPTION_NOTIFY_COMPLETED, ec_exchange_end, server, MHD_OPTION_NOTIFY_CONNECTION,
        ec_peers_notice, server->peers, MHD_OPTION_CONNECTION_LIMIT,
        (unsigned)settings->max_connections + SPARE_CONNECTIONS, MHD_OPTION_CONNECTION_TIMEOUT,
        (unsigned)ceil(settings->idle_timeout) + TIMEOUT_MARGIN, MHD_OPTION_END);
    server->has_timer =
        server->daemon && pthread_create(&server->timer, NULL, keep_time, server) == 0;
    return server->has_timer ||
           EC_FAIL(error, EC_INTERNAL, "no-thread", "Cannot start the HTTP server.");
}

ec_server *ec_server_start(const ec_server_settings *settings, ec_store *store, ec_pool *pool,
                           ec_budget *memory, ec_error *error) {
    server_memory *parts = calloc(1, sizeof *parts);
    if (!parts) {
        (void)EC_OUT_OF_MEMORY(error);
        return NULL;
    }
    /* Long polls may not take every connection, or nobody could cancel the job they wait for. */
    size_t connections = settings->max_connections;
    parts->waiters =
        (ec_waiters){PTHREAD_MUTEX_INITIALIZER, .limit = connections - connections / 4};
    parts->peers = (ec_peers){PTHREAD_MUTEX_INITIALIZER, .limit = connections,
                              .patience = settings->idle_timeout};
    ec_server *server = &parts->server;
    server->settings = *settings;
    server->store = store;
    server->pool = pool;
    server->memory = memory;
    server->waiters = &parts->waiters;
    server->peers = &parts->peers;
    server->quick_lane = ec_lane_start(QUICK_THREADS, error);
    server->upload_lane = ec_lane_start(UPLOAD_THREADS, error);
    server->view_lane = ec_lane_start(VIEW_THREADS, error);
    ec_pool_listen(pool, ec_waiters_job_ended, server->waiters);
    if (!server->quick_lane || !server->upload_lane || !server->view_lane ||
        !start_daemon(server, error)) {
        ec_pool_stop(pool);
        ec_server_stop(server);
        return NULL;
    }
    if (!server->on_loopback && !settings->token) {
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
    ec_lane *lanes[] = {server->quick_lane, server->view_lane, server->upload_lane};
    server->stopping = true;
    ec_waiters_close(server->waiters);
    if (server->has_timer) {
        pthread_join(server->timer, NULL);
    }
    for (size_t i = 0; i < EC_COUNT(lanes); i++) {
        ec_lane_close(lanes[i]);
    }
    for (double end = ec_seconds() + FAREWELL_SECONDS;
         server->unanswered > 0 && ec_seconds() < end;) {
        ec_sleep(0.005);
    }
    if (server->daemon) {
        MHD_stop_daemon(server->daemon);
    }
    ec_pool_listen(server->pool, NULL, NULL);
    for (size_t i = 0; i < EC_COUNT(lanes); i++) {
        ec_lane_free(lanes[i]);
    }
    ec_job_documents_free(&server->jobs);
    free(server);
}
