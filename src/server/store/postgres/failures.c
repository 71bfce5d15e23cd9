#include "store/postgres/failures.h"

#include <string.h>

typedef struct {
    const char *state;   /* an SQLSTATE, or the start of some */
    const char *message; /* which must be in the error's too, if it is set */
    ec_error_kind kind;
    const char *code;
    const char *opening;
    bool ends_connection;
} failure;

#define AWAY                                                                                       \
    .kind = EC_BUSY, .code = EC_DATABASE_AWAY, .opening = "The database cannot be reached",        \
    .ends_connection = true
#define NO_WRITES                                                                                  \
    .kind = EC_BUSY, .code = EC_DATABASE_AWAY, .opening = "The database takes no writes",          \
    .ends_connection = true
#define CUT_SHORT                                                                                  \
    .kind = EC_BUSY, .code = EC_DATABASE_TIMEOUT, .opening = "The database cut a statement short"
#define BUSY .kind = EC_BUSY, .code = "database-busy", .opening = "The database is busy"

/* The first that matches counts. */
static const failure failures[] = {
    {"57014", CUT_SHORT},                                           /* statement_timeout */
    {"25P04", CUT_SHORT, .ends_connection = true},                  /* transaction_timeout */
    {"08P01", "query_timeout", CUT_SHORT, .ends_connection = true}, /* PgBouncer's */
    {"08P01", "query timeout", CUT_SHORT, .ends_connection = true},
    {"25006", NO_WRITES},
    {"0A000", "read-write", NO_WRITES}, /* BEGIN READ WRITE on a standby */
    {"08", AWAY},
    {"25", AWAY},
    {"57", AWAY},
    {"26000", AWAY}, /* the session that had our prepared statements is gone */
    {"42P05", AWAY},
    {"53100", .kind = EC_DISK_FULL, .code = "disk-full",
     .opening = "The database's disk is full, and nothing was changed"},
    {"40", BUSY},
    {"53", BUSY},
    {"55", BUSY},
    {"", .kind = EC_INTERNAL, .code = "database-error", .opening = "Database error"},
};

void ec_postgres_refuse_as_away(ec_session *session, const char *reason) {
    EC_REFUSE(session, EC_BUSY, EC_DATABASE_AWAY, "The database cannot be reached: %.*s",
              (int)strcspn(reason, "\n"), reason);
}

static bool matches(const failure *known, const char *state, const char *message) {
    return strncmp(state, known->state, strlen(known->state)) == 0 &&
           (!known->message || strstr(message, known->message));
}

bool ec_postgres_refuse(ec_session *session, const PGresult *result) {
    const char *state = PQresultErrorField(result, PG_DIAG_SQLSTATE);
    const char *message = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
    if (!state || !message) { /* libpq's own */
        ec_postgres_refuse_as_away(session, PQresultErrorMessage(result));
        return false;
    }
    const failure *known = failures;
    while (!matches(known, state, message)) {
        known++;
    }
    EC_REFUSE(session, known->kind, known->code, "%s: %s.", known->opening, message);
    return !known->ends_connection;
}
