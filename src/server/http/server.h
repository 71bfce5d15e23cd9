/* The HTTP server, as main sees it. */
#ifndef EC_HTTP_SERVER_H
#define EC_HTTP_SERVER_H

#include "http/tokens.h"
#include "jobs/pool.h"

enum {
    EC_MAX_NAMES = 64
};

typedef struct {
    const char *items[EC_MAX_NAMES]; /* each may be a list, separated by commas */
    size_t count;
} ec_name_list;

typedef struct {
    const char *listen;
    const char *token; /* the operator's, or NULL */
    ec_token_settings user_tokens;
    ec_quota user_quota;
    ec_name_list origins;
    ec_name_list hosts;
    size_t max_body;
    size_t max_connections;
    double idle_timeout;
    double job_timeout;
} ec_server_settings;

static inline bool ec_needs_token(const ec_server_settings *settings) {
    return settings->token || settings->user_tokens.keys;
}

typedef struct ec_server ec_server;

ec_server *ec_server_start(const ec_server_settings *settings, ec_store *store, ec_pool *pool,
                           ec_memory_account *memory, ec_error *error);

/* HOST:PORT, with the real port. */
const char *ec_server_address(const ec_server *server);

/* From now on, new requests get 503. */
void ec_server_refuse_requests(ec_server *server);

/* Answers the requests in hand, closes every connection and frees the server. */
void ec_server_stop(ec_server *server);

#endif
