#include "store/postgres/connection.h"

#include <endian.h>
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

enum {
    BYTEA = 17,
    INT8 = 20,
    TEXT = 25,
    FLOAT8 = 701,
    BINARY = 1,
    SQL_SIZE = 2048,
    MOST_PREPARED = 64
};

typedef struct {
    PGconn *handle;
    PGresult *row;
    bool is_answering;
    bool is_lost;
    int patience;                        /* in milliseconds */
    const char *prepared[MOST_PREPARED]; /* known by their address */
    size_t prepared_count;
} connection;

PGconn *ec_postgres_handle(const ec_session *session) {
    return ((const connection *)session->connection)->handle;
}

void ec_postgres_set_patience(const ec_session *session, double seconds) {
    ((connection *)session->connection)->patience = (int)(1000 * seconds);
}

bool ec_postgres_check_address(const char *address, ec_error *error) {
    const char *scheme_end = strstr(address, "://");
    const char *authority = scheme_end ? scheme_end + 3 : "";
    const char *last_at = strrchr(authority, '@');
    PQconninfoOption *parsed = PQconninfoParse(address, NULL);
    bool ok = parsed && (!last_at || last_at == authority + strcspn(authority, "@/"));
    PQconninfoFree(parsed);
    return ok ||
           EC_FAIL(error, EC_INVALID, "invalid-setting",
                   "--db is not an address such as postgresql://user:password@host/database. Write "
                   "any @, / or %% within a part as %%40, %%2F or %%25, or use PGPASSWORD.");
}

static void lose(ec_session *session, const char *reason) {
    ((connection *)session->connection)->is_lost = true;
    EC_REFUSE(session, EC_BUSY, EC_AWAY, "The database cannot be reached: %.*s",
              (int)strcspn(reason, "\n"), reason);
}

static void ignore_notice(void *context, const char *message) {
    (void)context;
    (void)message;
}

void ec_postgres_connect(ec_session *session, const char *address) {
    /* What the address says comes later, and wins. */
    const char *const names[] = {
        "connect_timeout", "keepalives_idle",           "keepalives_interval", "tcp_user_timeout",
        "dbname",          "fallback_application_name", "client_encoding",     NULL};
    const char *const values[] = {getenv("PGCONNECT_TIMEOUT") ? NULL : "3",
                                  "10",
                                  "3",
                                  "20000",
                                  address,
                                  "eigencut",
                                  "UTF8",
                                  NULL};
    connection *link = session->connection = calloc(1, sizeof *link);
    if (!link) {
        session->failed = !EC_OUT_OF_MEMORY(session->error);
        return;
    }
    link->handle = PQconnectdbParams(names, values, true);
    if (PQstatus(link->handle) != CONNECTION_OK || PQsetnonblocking(link->handle, true) != 0) {
        lose(session, PQerrorMessage(link->handle));
    } else {
        PQsetNoticeProcessor(link->handle, ignore_notice, NULL);
    }
}

void ec_postgres_disconnect(ec_session *session) {
    connection *link = session->connection;
    if (link) {
        PQclear(link->row);
        PQfinish(link->handle);
    }
    free(link);
}

/* An idle connection is sent nothing but word that it is being closed. */
bool ec_postgres_is_usable(const ec_session *session) {
    const connection *link = session->connection;
    return !link->is_lost && PQtransactionStatus(link->handle) == PQTRANS_IDLE &&
           poll(&(struct pollfd){PQsocket(link->handle), POLLIN, 0}, 1, 0) == 0;
}

static bool await_result(ec_session *session) {
    const connection *link = session->connection;
    for (int unsent = 0;
         !link->is_lost && ((unsent = PQflush(link->handle)) != 0 || PQisBusy(link->handle));) {
        int ready = unsent < 0 ? 1
                               : poll(&(struct pollfd){PQsocket(link->handle),
                                                       unsent ? POLLIN | POLLOUT : POLLIN, 0},
                                      1, link->patience);
        if (ready == 0 || (ready < 0 && errno != EINTR)) {
            lose(session, "it does not answer.");
        } else if (unsent < 0 || !PQconsumeInput(link->handle)) {
            lose(session, PQerrorMessage(link->handle));
        }
    }
    return !link->is_lost;
}

static void refuse_result(ec_session *session, const PGresult *result) {
    const char *state = PQresultErrorField(result, PG_DIAG_SQLSTATE);
    const char *message = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
    if (!state || !message || strncmp(state, "08", 2) == 0 || strncmp(state, "57", 2) == 0 ||
        strncmp(state, "25", 2) == 0) {
        lose(session, PQresultErrorMessage(result)); /* 25: timed out, or now a standby */
    } else if (strcmp(state, "53100") == 0) {
        EC_REFUSE(
            session, EC_DISK_FULL, "disk-full",
            "The database's disk is full. Nothing was changed; try again when there is room.");
    } else if (strncmp(state, "40", 2) == 0 || strncmp(state, "53", 2) == 0 ||
               strncmp(state, "55", 2) == 0) {
        EC_REFUSE(session, EC_BUSY, "database-busy", "The database is busy: %s.", message);
    } else {
        EC_REFUSE(session, EC_INTERNAL, "database-error", "Database error: %s.", message);
    }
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
        } else if (link->row) {
            refuse_result(session, link->row);
        }
    }
    return false;
}

void ec_postgres_end_query(ec_session *session) {
    while (ec_postgres_fetch(session)) {
    }
}

static void note_sent(ec_session *session, int sent) {
    connection *link = session->connection;
    link->is_answering = sent;
    if (!sent) {
        lose(session, PQerrorMessage(link->handle));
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

/* Planning a statement costs the database more than running it, so each is prepared once on a
 * connection, and named by its number. */
static void prepare(ec_session *session, const char *sql, const Oid *types, size_t count,
                    char name[EC_DIGITS_SIZE]) {
    connection *link = session->connection;
    size_t number = 0;
    while (number < link->prepared_count && link->prepared[number] != sql) {
        number++;
    }
    snprintf(name, EC_DIGITS_SIZE, "%zu", number);
    if (number == MOST_PREPARED) {
        EC_REFUSE(session, EC_INTERNAL, "database-error", "The cache of statements is too small.");
    }
    if (number < link->prepared_count || session->failed) {
        return;
    }
    char text[SQL_SIZE] = "";
    for (size_t i = 0; sql[i] && i + 1 < sizeof text; i++) {
        text[i] = (char)(sql[i] == '?' ? '$' : sql[i]);
    }
    note_sent(session, PQsendPrepare(link->handle, name, text, (int)count, types));
    ec_postgres_end_query(session);
    link->prepared[number] = sql;
    link->prepared_count += !session->failed;
}

void ec_postgres_query(ec_session *session, const char *sql, const ec_value *values, size_t count) {
    Oid types[EC_MAX_VALUES];
    uint64_t numbers[EC_MAX_VALUES];
    const char *data[EC_MAX_VALUES];
    int sizes[EC_MAX_VALUES];
    int formats[EC_MAX_VALUES];
    for (size_t i = 0; i < count; i++) {
        ec_value value = values[i];
        memcpy(&numbers[i], value.type == 'd' ? (const void *)&value.real : &value.integer,
               sizeof *numbers);
        numbers[i] = htobe64(numbers[i]);
        if (value.type == 'i' || value.type == 'd') {
            value.bytes = (ec_text){(const char *)&numbers[i], sizeof *numbers};
        } else if (value.type == 't' && ec_utf8_prefix(value.bytes) < value.bytes.size) {
            value.bytes.size = 0; /* an id from a path, which the database would refuse */
        }
        types[i] = value.type == 'i'   ? INT8
                   : value.type == 'd' ? FLOAT8
                   : value.type == 't' ? TEXT
                                       : BYTEA;
        data[i] = value.bytes.data;
        sizes[i] = (int)value.bytes.size;
        formats[i] = BINARY;
    }
    char name[EC_DIGITS_SIZE];
    ec_postgres_end_query(session);
    prepare(session, sql, types, count, name);
    if (!session->failed) {
        PGconn *handle = ec_postgres_handle(session);
        note_sent(session,
                  PQsendQueryPrepared(handle, name, (int)count, data, sizes, formats, BINARY) &&
                      PQsetSingleRowMode(handle));
    }
}

ec_value ec_postgres_column(const ec_session *session, int column, char type) {
    const PGresult *row = ((const connection *)session->connection)->row;
    ec_value value = {type};
    if (PQgetisnull(row, 0, column)) {
        return value;
    }
    value.bytes = (ec_text){PQgetvalue(row, 0, column), (size_t)PQgetlength(row, 0, column)};
    uint64_t bits = 0;
    for (size_t i = 0; (type == 'i' || type == 'd') && i < value.bytes.size; i++) {
        bits = bits << 8 | (unsigned char)value.bytes.data[i];
    }
    value.integer = (int64_t)bits;
    memcpy(&value.real, &bits, sizeof bits);
    return value;
}
