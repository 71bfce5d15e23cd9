/* The server's private parts: a request, and what handlers may do with one.
 *
 * One thread serves all sockets, so a handler on it must not block. It may instead name a next
 * step, to run on a helper thread or when a job ends. The connection is suspended meanwhile, and
 * the request belongs to whoever will resume it. */
#ifndef EC_HTTP_REQUEST_H
#define EC_HTTP_REQUEST_H

#include "http/headers.h"
#include "http/job_document.h"
#include "http/server.h"
#include "http/shares.h"
#include "read/upload.h"
#include "views/view.h"

#include <microhttpd.h>

typedef struct ec_request ec_request;

/* Sets the answer, or arranges a next step. On failure the error becomes the answer. */
typedef bool ec_step(ec_request *request, ec_error *error);

typedef struct {
    const char *method;
    char pattern[64]; /* a {name} matches one segment */
    ec_step *handler;
    unsigned flags;
    const ec_view_type *view; /* the view that it shows, or NULL */
} ec_route;

enum {
    EC_PUBLIC = 1,         /* needs no token */
    EC_TAKES_BODY = 2,     /* otherwise a body is dropped */
    EC_ANY_QUERY = 4,      /* the handler checks the query, or it does not matter */
    EC_BLOCKS = 8,         /* the handler may block, so it runs on short_request_queue */
    EC_READS = 16,         /* the handler reads the store, so it runs on read_queue */
    EC_OPERATOR_ONLY = 32, /* a user's token is not enough */
};

enum {
    EC_MAX_PARAMETERS = 40,
    EC_ADDRESS_SIZE = 320,
    EC_ETAG_SIZE = 40,
    EC_REMEMBERED_SIZES = 512,
    EC_STATUS_LIMIT = 600
};

typedef struct {
    size_t by_status[EC_STATUS_LIMIT];
} ec_status_counts;

typedef struct {
    ec_route *items;
    size_t count;
    /* The answers given on each route, and last those to requests that matched none. Only the
     * socket thread may use them. */
    ec_status_counts *answers;
    ec_arena arena;
} ec_route_table;

/* Lists the fixed routes, and one for each view. The caller frees the arena. */
bool ec_route_table_init(ec_route_table *table, ec_error *error);

typedef struct {
    ec_text name;
    ec_text value;
} ec_parameter;

typedef struct ec_request_queue ec_request_queue;
typedef struct ec_work ec_work;
typedef struct ec_waiters ec_waiters;
typedef struct ec_connections ec_connections;
typedef struct ec_connection ec_connection;

/* The remembered size of the answer with an ETag. libmicrohttpd gives a 304 a Content-Length, which
 * must be that of the full answer. */
typedef struct {
    char etag[EC_ETAG_SIZE];
    bool accepts_gzip;
    size_t size;
} ec_answer_size;

struct ec_server {
    ec_server_settings settings;
    ec_route_table routes;
    ec_access nobody;  /* the access that a request has until its token is checked */
    ec_tokens *tokens; /* NULL without users */
    uint8_t operator_digest[EC_DIGEST_SIZE]; /* of the operator's token */
    ec_shares shares;
    ec_pool *pool;
    ec_memory_account *memory;
    struct MHD_Daemon *daemon;
    char address[EC_ADDRESS_SIZE];
    bool on_loopback;
    /* Each queue has its own threads, so that large uploads and views delay nothing else. */
    ec_request_queue *short_request_queue;
    ec_request_queue *small_upload_queue; /* work.h says which uploads are small */
    ec_request_queue *large_upload_queue;
    ec_request_queue *view_queue;
    /* Only for a shared store. Otherwise it is NULL, and reads run on the socket thread. */
    ec_request_queue *read_queue;
    ec_waiters *waiters;
    ec_connections *connections;
    pthread_t socket_thread;
    bool has_socket_thread;
    atomic_bool closing;      /* tells the socket thread to exit */
    atomic_bool stopping;     /* new requests are refused */
    atomic_size_t unanswered; /* requests that have arrived whole and not yet ended */
    ec_job_documents jobs;    /* only the socket thread may use these */
    ec_answer_size sizes[EC_REMEMBERED_SIZES];
};

struct ec_request {
    ec_server *server;
    struct MHD_Connection *handle;
    ec_connection *connection;
    const char *method;
    char path[256]; /* for the log */
    const ec_route *route;
    char *id;     /* with a route, the path's segment for the pattern's first {name}, or "" */
    char *number; /* likewise for its second {name} */
    double started;
    ec_access access; /* set from the token, and nowhere else */
    ec_share share;

    ec_parameter parameters[EC_MAX_PARAMETERS];
    size_t parameter_count;
    ec_headers headers;
    ec_text authority;  /* of an absolute target, which stands in for Host */
    const char *origin; /* the Origin header, if that origin is allowed */
    bool accepts_gzip;
    bool declares_gzip;
    ec_reservation memory;
    ec_buffer body;
    size_t received;  /* the body's bytes so far, including dropped ones */
    bool admitted;    /* it counts in connections->busy */
    bool arrived;     /* the whole body has come, so it counts in server->unanswered */
    bool may_suspend; /* see proceed in exchange.c */
    double arrived_at;
    atomic_bool may_probe; /* see ec_client_has_left */

    ec_step *next_step;
    ec_request_queue *next_queue; /* NULL for the socket thread */
    bool waits;                   /* the next step runs once the job has ended */
    size_t ends_seen;             /* see waiters.h */
    double wait_seconds;
    double wait_until; /* 0 once the wait is over */
    ec_request *next_queued;
    ec_work *work;    /* the step that is being watched, or NULL; see work.h */
    bool is_in_slice; /* that step may have to run again, so it must leave the body in place */

    char job_id[EC_JOB_ID_SIZE];
    bool submitted; /* this request submitted the job, or repeats one that did */
    struct {
        size_t queued_jobs;
        size_t running_jobs;
        size_t cache_bytes;
    } gauges; /* read from the store, for the metrics */
    bool has_gauges;
    unsigned included_views; /* bit i stands for ec_view_types[i] */
    ec_view view;

    unsigned status; /* 0 until there is an answer */
    const char *media_type;
    ec_buffer answer;
    bool gzipped;
    const char *problem_code;
    char location[96];
    char allow[48];
    char etag[EC_ETAG_SIZE];
    bool client_has_it;  /* If-None-Match matches the ETag */
    size_t omitted_size; /* the size of the body that a 304 stands for */
};

/* Sets the answer's status and media type. Returns true, so that a step can end with it. */
bool ec_answer(ec_request *request, unsigned status, const char *media_type);

/* Ends the JSON in request->answer with a newline, and sets the status. Returns true. */
bool ec_answer_json(ec_request *request, unsigned status);

/* Schedules the next step on a queue, or on the socket thread if `queue` is NULL. Returns true. */
bool ec_continue_on(ec_request *request, ec_request_queue *queue, ec_step *step);

/* Runs a step. If it fails, its error becomes the answer. */
void ec_run_step(ec_request *request, ec_step *step);

/* Replaces the answer with the error's problem document, and cancels any next step. */
void ec_answer_problem(ec_request *request, const ec_error *error);

/* Compresses a large answer for a client that accepts it. */
void ec_compress_answer(ec_request *request);

/* Hands the answer to libmicrohttpd. */
enum MHD_Result ec_send_answer(ec_request *request, bool then_close);

/* Sets the ETag from `identity`, which must determine the answer. If the client has that ETag, the
 * answer will be a 304. Returns true if the 304 is ready, so that the body need not be built. Only
 * the socket thread may call it. */
bool ec_answer_if_unchanged(ec_request *request, ec_text identity);

/* Finds the route, checks the host, the origin and the token, and reads the query. Answers a CORS
 * preflight itself, and leaves it without a route. */
bool ec_route_request(ec_request *request, const char *path, ec_error *error);

/* Fails if the request's Origin or Host is not allowed. Sets request->origin. */
bool ec_check_origin_and_host(ec_request *request, ec_error *error);

/* Sets request->access from the request's token. Fails if a token is required and this one is
 * missing or not accepted. */
bool ec_check_token(ec_request *request, ec_error *error);

/* The value of WWW-Authenticate for a request that gets 401. */
const char *ec_token_challenge(const ec_request *request);

#define EC_UNKNOWN_PARAMETER(error, parameter, allowed)                                            \
    EC_FAIL(error, EC_INVALID, "unknown-option", "\"%.*s\" is not a parameter here. Allowed: %s.", \
            EC_QUOTE((parameter)->name), allowed)
#define EC_STOPPING(error)                                                                         \
    EC_FAIL(error, EC_BUSY, "stopping", "The server is stopping. Try again shortly.")

#endif
