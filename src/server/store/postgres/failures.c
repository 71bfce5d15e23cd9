#include "store/postgres/failures.h"

#include <string.h>

/* A class of PostgreSQL's errors, and the ec_error that it becomes. */
typedef struct {
    const char *state;   /* an SQLSTATE, or a prefix of one */
    const char *message; /* if set, the error's message must contain it */
    ec_error_kind kind;
    const char *code;
    const char *opening; /* goes before the database's own message */
    bool ends_connection;
} failure;

#define UNREACHABLE                                                                                \
    .kind = EC_BUSY, .code = EC_DATABASE_UNREACHABLE, .opening = "The database cannot be reached", \
    .ends_connection = true
#define NO_WRITES                                                                                  \
    .kind = EC_BUSY, .code = EC_DATABASE_UNREACHABLE, .opening = "The database takes no writes",   \
    .ends_connection = true
#define TIMED_OUT                                                                                  \
    .kind = EC_BUSY, .code = EC_DATABASE_TIMEOUT, .opening = "The database cut a statement short"
#define BUSY .kind = EC_BUSY, .code = "database-busy", .opening = "The database is busy"

/* The first row that matches is used. The last row matches every error. */
static const failure failures[] = {
    {.state = "57014", TIMED_OUT},                          /* statement_timeout */
    {.state = "25P04", TIMED_OUT, .ends_connection = true}, /* transaction_timeout */
    /* PgBouncer's timeout, in its two spellings. */
    {.state = "08P01", .message = "query_timeout", TIMED_OUT, .ends_connection = true},
    {.state = "08P01", .message = "query timeout", TIMED_OUT, .ends_connection = true},
    {.state = "25006", NO_WRITES},                          /* read-only transaction */
    {.state = "0A000", .message = "read-write", NO_WRITES}, /* BEGIN READ WRITE on a standby */
    {.state = "08", UNREACHABLE},                           /* connection exception */
    {.state = "25", UNREACHABLE},                           /* invalid transaction state */
    {.state = "57", UNREACHABLE},    /* operator intervention, such as a shutdown */
    {.state = "26000", UNREACHABLE}, /* the session that had our prepared statements is gone */
    {.state = "42P05", UNREACHABLE}, /* duplicate prepared statement */
    {.state = "53100",
     .kind = EC_DISK_FULL,
     .code = "disk-full",
     .opening = "The database's disk is full, and nothing was changed"},
    {.state = "40", BUSY}, /* transaction rollback, such as a deadlock */
    {.state = "53", BUSY}, /* insufficient resources */
    {.state = "55", BUSY}, /* includes lock_timeout */
    {.state = "", .kind = EC_INTERNAL, .code = "database-error", .opening = "Database error"},
};

void ec_postgres_fail_unreachable(ec_session *session, const char *reason) {
    EC_FAIL_SESSION(session, EC_BUSY, EC_DATABASE_UNREACHABLE,
                    "The database cannot be reached: %.*s", (int)strcspn(reason, "\n"), reason);
}

static bool matches(const failure *known, const char *state, const char *message) {
    return strncmp(state, known->state, strlen(known->state)) == 0 &&
           (!known->message || strstr(message, known->message));
}

bool ec_postgres_fail(ec_session *session, const PGresult *result) {
    const char *state = PQresultErrorField(result, PG_DIAG_SQLSTATE);
    const char *message = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
    if (!state || !message) { /* the error comes from libpq, not from the server */
        ec_postgres_fail_unreachable(session, PQresultErrorMessage(result));
        return false;
    }
    const failure *known = failures;
    while (!matches(known, state, message)) {
        known++;
    }
    EC_FAIL_SESSION(session, known->kind, known->code, "%s: %s.", known->opening, message);
    return !known->ends_connection;
}
