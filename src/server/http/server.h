/* The HTTP server's public face: its settings, and how to start and stop it. */
#ifndef EC_HTTP_SERVER_H
#define EC_HTTP_SERVER_H

#include "http/tokens.h"
#include "jobs/pool.h"

typedef struct {
    const char *listen; /* HOST:PORT */
    const char *token;  /* the operator's, or NULL */
    ec_token_settings user_tokens;
    ec_quota user_quota;
    ec_name_list origins; /* allowed by CORS */
    ec_name_list hosts;   /* allowed in the Host header when there is no token */
    size_t max_body;      /* in bytes */
    size_t max_connections;
    double idle_timeout; /* in seconds */
    double job_timeout;  /* in seconds */
} ec_server_settings;

static inline bool ec_needs_token(const ec_server_settings *settings) {
    return settings->token || settings->user_tokens.keys;
}

typedef struct ec_server ec_server;

/* Starts listening and serving on new threads. Returns NULL on failure, and may then have stopped
 * the pool. */
ec_server *ec_server_start(const ec_server_settings *settings, ec_store *store, ec_pool *pool,
                           ec_memory_account *memory, ec_error *error);

/* Returns HOST:PORT, with the port that was chosen if the settings asked for 0. */
const char *ec_server_address(const ec_server *server);

/* Makes the server answer new requests with 503. */
void ec_server_refuse_requests(ec_server *server);

/* Answers the requests in hand, closes every connection and frees the server. */
void ec_server_stop(ec_server *server);

#endif
