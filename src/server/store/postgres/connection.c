#include "store/postgres/connection.h"

#include "base/random.h"
#include "store/postgres/address.h"
#include "store/postgres/failures.h"
#include "store/postgres/values.h"

#include <errno.h>
#include <inttypes.h>
#include <openssl/ssl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

enum {
    SQL_SIZE = 2048,
    NAME_SIZE = 32
};

/* The timeout, in seconds, of the first queries on a new connection. */
#define CONNECT_TIMEOUT 5.0

typedef struct {
    PGconn *handle;
    ec_postgres_peer peer;
    PGresult *row;                        /* the current row */
    bool is_answering;                    /* a query has results that are not yet read */
    bool is_lost;                         /* the connection must not be used again */
    int timeout;                          /* in milliseconds */
    uint64_t prepared[EC_MAX_STATEMENTS]; /* the statements' hashes */
    size_t prepared_count;
} connection;

PGconn *ec_postgres_handle(const ec_session *session) {
    return ((const connection *)session->connection)->handle;
}

void ec_postgres_set_timeout(const ec_session *session, double seconds) {
    ((connection *)session->connection)->timeout = (int)(1000 * seconds);
}

ec_postgres_peer ec_postgres_peer_of(const ec_session *session) {
    return ((const connection *)session->connection)->peer;
}

/* Marks the connection as lost, and fails the session because the database is unreachable. */
static void lose_connection(ec_session *session, const char *reason) {
    ((connection *)session->connection)->is_lost = true;
    ec_postgres_fail_unreachable(session, reason);
}

static void ignore_notice(void *context, const char *message) {
    (void)context;
    (void)message;
}

/* Runs a query with no parameters, and returns whether it gave a row. */
static bool query_has_row(ec_session *session, const char *sql) {
    ec_postgres_query(session, sql, NULL, 0);
    return ec_postgres_fetch(session);
}

void ec_postgres_require_writes(ec_session *session) {
    if (query_has_row(session, "SELECT WHERE current_setting('transaction_read_only') = 'on' OR "
                               "current_setting('default_transaction_read_only') = 'on'")) {
        lose_connection(session, "its host takes no writes.");
    }
    ec_postgres_end_query(session);
}

/* Fills in `peer`. A pooler gives its client a made-up process id, so it is recognised by that
 * id differing from pg_backend_pid(). */
static void learn_peer(ec_session *session) {
    connection *link = session->connection;
    if (query_has_row(session,
                      "SELECT pg_backend_pid(), version() LIKE '%linux%' AND "
                      "current_setting('client_connection_check_interval', true) IS NOT NULL")) {
        link->peer = (ec_postgres_peer){
            .is_direct = ec_postgres_column(session, 0, 'i').integer == PQbackendPID(link->handle),
            .can_watch_client = ec_postgres_column(session, 1, 'i').integer != 0};
    }
    ec_postgres_end_query(session);
}

void ec_postgres_connect(ec_session *session, const char *address) {
    connection *link = session->connection = calloc(1, sizeof *link);
    if (!link) {
        session->failed = !EC_OUT_OF_MEMORY(session->error);
        return;
    }
    link->handle = ec_postgres_connect_to(address);
    if (PQstatus(link->handle) != CONNECTION_OK || PQsetnonblocking(link->handle, true) != 0) {
        lose_connection(session, PQerrorMessage(link->handle));
        return;
    }
    PQsetNoticeProcessor(link->handle, ignore_notice, NULL);
    ec_postgres_set_timeout(session, CONNECT_TIMEOUT);
    ec_postgres_require_writes(session);
    learn_peer(session);
}

void ec_postgres_disconnect(ec_session *session) {
    connection *link = session->connection;
    if (link) {
        PQclear(link->row);
        PQfinish(link->handle);
    }
    free(link);
}

/* libpq may read only a part of a TLS record. OpenSSL then holds the rest, where poll cannot see
 * it. */
int ec_postgres_poll(PGconn *handle, short events, int milliseconds) {
    const SSL *tls = PQsslStruct(handle, "OpenSSL");
    if (tls && SSL_pending(tls) > 0) {
        return 1;
    }
    return poll(&(struct pollfd){.fd = PQsocket(handle), .events = events}, 1, milliseconds);
}

/* The server sends an idle connection nothing except notice that it is closing it, so any input
 * means that the connection is dead. */
bool ec_postgres_is_usable(const ec_session *session) {
    const connection *link = session->connection;
    return !link->is_lost && PQtransactionStatus(link->handle) == PQTRANS_IDLE &&
           ec_postgres_poll(link->handle, POLLIN, 0) == 0;
}

/* Sends pending output, and waits until PQgetResult would not block. Returns false if the
 * connection is lost or times out. */
static bool await_result(ec_session *session) {
    const connection *link = session->connection;
    while (!link->is_lost) {
        int unsent = PQflush(link->handle);
        if (unsent == 0 && !PQisBusy(link->handle)) {
            return true;
        }
        short events = unsent ? POLLIN | POLLOUT : POLLIN;
        int ready = unsent < 0 ? 1 : ec_postgres_poll(link->handle, events, link->timeout);
        if (ready == 0 || (ready < 0 && errno != EINTR)) {
            lose_connection(session, "it does not answer.");
        } else if (unsent < 0 || !PQconsumeInput(link->handle)) {
            lose_connection(session, PQerrorMessage(link->handle));
        }
    }
    return false;
}

/* Rows come one at a time, so that a large blob is not held twice. */
bool ec_postgres_fetch(ec_session *session) {
    connection *link = session->connection;
    while (link->is_answering) {
        PQclear(link->row);
        link->row = await_result(session) ? PQgetResult(link->handle) : NULL;
        link->is_answering = link->row != NULL;
        ExecStatusType status = PQresultStatus(link->row);
        if (status == PGRES_SINGLE_TUPLE) {
            return true;
        }
        if (status == PGRES_COMMAND_OK || status == PGRES_TUPLES_OK) {
            session->changes = (int)strtol(PQcmdTuples(link->row), NULL, 10);
        } else if (link->row && !ec_postgres_fail(session, link->row)) {
            link->is_lost = true;
        }
    }
    return false;
}

void ec_postgres_end_query(ec_session *session) {
    while (ec_postgres_fetch(session)) {
    }
    /* Behind a pooler, another client's LISTEN can make notifications pile up here. */
    for (PGnotify *notice; (notice = PQnotifies(ec_postgres_handle(session)));) {
        PQfreemem(notice);
    }
}

/* Records the outcome of one of libpq's PQsend functions. */
static void note_sent(ec_session *session, int sent) {
    connection *link = session->connection;
    link->is_answering = sent;
    if (!sent) {
        lose_connection(session, PQerrorMessage(link->handle));
    }
}

void ec_postgres_script(ec_session *session, const char *sql) {
    const connection *link = session->connection;
    ec_postgres_end_query(session);
    if (!link->is_lost) {
        note_sent(session, PQsendQuery(link->handle, sql));
        ec_postgres_end_query(session);
    }
}

/* Hashes a statement's text and the types of its parameters. */
static uint64_t hash_of(const char *text, const ec_postgres_parameters *parameters) {
    uint64_t hash = 0;
    for (; *text; text++) {
        hash = ec_mix(hash + (unsigned char)*text);
    }
    for (int i = 0; i < parameters->count; i++) {
        hash = ec_mix(hash + parameters->types[i]);
    }
    return hash;
}

/* Prepares the statement unless this connection already has, and writes its name. The name is a
 * hash of the statement, so it cannot mean a different statement on any server session. Returns
 * false if the connection's cache of statements is full. */
static bool prepare(ec_session *session, const char *text, const ec_postgres_parameters *parameters,
                    char name[NAME_SIZE]) {
    connection *link = session->connection;
    uint64_t hash = hash_of(text, parameters);
    snprintf(name, NAME_SIZE, "eigencut_%016" PRIx64, hash);
    for (size_t i = 0; i < link->prepared_count; i++) {
        if (link->prepared[i] == hash) {
            return true;
        }
    }
    if (link->prepared_count == EC_MAX_STATEMENTS) {
        return false;
    }
    note_sent(session,
              PQsendPrepare(link->handle, name, text, parameters->count, parameters->types));
    ec_postgres_end_query(session);
    if (!session->failed) {
        link->prepared[link->prepared_count++] = hash;
    }
    return true;
}

/* Planning one of these statements costs the database more than running it, so a direct
 * connection uses prepared statements. */
static void send_query(ec_session *session, const char *text,
                       const ec_postgres_parameters *parameters) {
    const connection *link = session->connection;
    char name[NAME_SIZE];
    bool is_prepared = link->peer.is_direct && prepare(session, text, parameters, name);
    if (session->failed) {
        return;
    }
    int sent = 0;
    if (is_prepared) {
        sent = PQsendQueryPrepared(link->handle, name, parameters->count, parameters->data,
                                   parameters->sizes, parameters->formats, EC_BINARY_FORMAT);
    } else {
        sent = PQsendQueryParams(link->handle, text, parameters->count, parameters->types,
                                 parameters->data, parameters->sizes, parameters->formats,
                                 EC_BINARY_FORMAT);
    }
    note_sent(session, sent && PQsetSingleRowMode(link->handle));
}

void ec_postgres_query(ec_session *session, const char *sql, const ec_value *values, size_t count) {
    ec_postgres_end_query(session);
    char text[SQL_SIZE];
    if (snprintf(text, sizeof text, "%s", sql) >= SQL_SIZE) {
        EC_FAIL_SESSION(session, EC_INTERNAL, "database-error", "A statement is too long.");
    }
    if (session->failed) {
        return;
    }
    for (char *mark = strchr(text, '?'); mark; mark = strchr(mark, '?')) {
        *mark = '$';
    }
    ec_postgres_parameters parameters;
    if (ec_postgres_encode(ec_postgres_handle(session), values, count, &parameters,
                           session->error)) {
        send_query(session, text, &parameters);
    } else {
        session->failed = true;
    }
    ec_postgres_parameters_free(&parameters);
}

ec_value ec_postgres_column(const ec_session *session, int column, char type) {
    return ec_postgres_decode(((const connection *)session->connection)->row, column, type);
}
