/* Copies a SQLite file into another store (--import). Each graph, job and eigenbasis is copied
 * with its blobs in one transaction, and skipped if it is already there. So an interrupted
 * import can be run again. */
#include "store/owners.h"
#include "store/sqlite/sqlite.h"

#include <stdio.h>
#include <string.h>

#define GRAPH_COLUMNS                                                                              \
    "id, node_count, edge_count, component_count, largest_component, total_weight, created_at"
#define JOB_COLUMNS                                                                                \
    "id, graph_id, status, attempts, phase, fraction, created_at, started_at, finished_at, "       \
    "options, warnings, summary, problem"
#define BASIS_COLUMNS "graph_id, laplacian, solver, numerics, bytes, used_at"
#define IF_NEW " ON CONFLICT DO NOTHING RETURNING "

/* How to copy one table, and the tables that hold its blobs. */
typedef struct {
    const char *select; /* gives the columns to copy, and then the row's key in the file */
    const char *insert; /* returns the row's key in the store, or no row if it was there */
    const char *types;  /* of the copied columns, as for ec_query */
    char key_type;
    struct {
        const char *select; /* NULL if there is no such table */
        const char *insert;
    } blobs[2];
} table_copy;

/* Opens a query as ec_query does, but with the parameters in an array. */
static void query_with_values(ec_session *session, const char *sql, const ec_value *values,
                              size_t count) {
    if (ec_session_ok(session)) {
        session->store->driver->query(session, sql, values, count);
    }
}

/* Copies the row just fetched, with its blobs, and increments *count if it was new. */
static bool copy_row(const table_copy *copied, const ec_session *row, ec_store *store,
                     size_t *count, ec_error *error) {
    ec_value values[EC_MAX_VALUES];
    int width = (int)strlen(copied->types);
    for (int column = 0; column < width; column++) {
        values[column] = ec_column_value(row, column, copied->types[column]);
    }
    ec_value old_key = ec_column_value(row, width, copied->key_type);
    ec_session *to = ec_session_begin(store, EC_WRITE_DURABLY, error);
    query_with_values(to, copied->insert, values, (size_t)width);
    bool is_new = ec_fetch(to);
    ec_value key = is_new && copied->key_type == 'i' ? ec_column_value(to, 0, 'i') : old_key;
    for (size_t i = 0;
         is_new && ec_session_ok(to) && i < EC_COUNT(copied->blobs) && copied->blobs[i].select;
         i++) {
        ec_session *from = ec_session_begin(row->store, EC_READ, error);
        for (query_with_values(from, copied->blobs[i].select, &old_key, 1); ec_fetch(from);
             ec_execute(to)) {
            query_with_values(
                to, copied->blobs[i].insert,
                (ec_value[]){key, ec_column_value(from, 0, 'i'), ec_column_value(from, 1, 'b')}, 3);
        }
        if (!ec_session_end(from)) {
            to->failed = true;
        }
    }
    if (is_new) {
        ++*count;
    }
    return ec_session_end(to);
}

static bool copy_table(const table_copy *copied, ec_store *file, ec_store *store, size_t *count,
                       ec_error *error) {
    ec_session *rows = ec_session_begin(file, EC_READ, error);
    bool ok = true;
    for (ec_query(rows, copied->select, ""); ok && ec_fetch(rows);) {
        ok = copy_row(copied, rows, store, count, error);
    }
    return ec_session_end(rows) && ok;
}

/* The SQL for a job's owner, bytes and turn in a file of this schema version. */
static const char *select_share(int64_t version) {
    if (version == 7) {
        return "owner, bytes +" EC_JOB_TEXT_BYTES("warnings", "summary", "problem") ", turn";
    }
    return version > 7 ? "owner, bytes, turn" : "'', 0, 0";
}

/* Copies the graphs first, because the other rows refer to them. `version` is the file's schema
 * version. */
static bool copy_tables(ec_store *file, int64_t version, ec_store *store, size_t counts[2],
                        ec_error *error) {
    /* The file is not migrated, so defaults stand in for the columns that later migrations add. */
    char select_graphs[512];
    snprintf(select_graphs, sizeof select_graphs,
             "SELECT " GRAPH_COLUMNS ", %s, %s, id FROM graphs ORDER BY seq",
             version >= 6 ? "is_directed, is_signed" : "0, 0",
             version >= 7 ? "owner, bytes" : "'', 0");
    char select_jobs[1024];
    snprintf(select_jobs, sizeof select_jobs,
             "SELECT " JOB_COLUMNS ", %s, %s, %s, %s, id FROM jobs ORDER BY seq",
             version >= 2 ? "is_small, due_at" : "0, 0", version >= 3 ? "read_as" : "NULL",
             version >= 5 ? "memory, request_key, request_hash" : "0, NULL, NULL",
             select_share(version));
    const table_copy graphs = {
        .select = select_graphs,
        .insert = "INSERT INTO graphs (" GRAPH_COLUMNS
                  ", is_directed, is_signed, owner, bytes) VALUES (?1, ?2, ?3, ?4, ?5, ?6, "
                  "?7, ?8, ?9, ?10, ?11)" IF_NEW "id",
        .types = "tiiiidiiiti",
        .key_type = 't',
        .blobs = {{.select = "SELECT position, data FROM graph_chunks WHERE graph_id = ?1",
                   .insert = "INSERT INTO graph_chunks VALUES (?1, ?2, ?3)"}}};
    const table_copy bases = {
        .select = "SELECT " BASIS_COLUMNS ", seq FROM eigenbases ORDER BY seq",
        .insert = "INSERT INTO eigenbases (" BASIS_COLUMNS
                  ") VALUES (?1, ?2, ?3, ?4, ?5, ?6)" IF_NEW "seq",
        .types = "tttiii",
        .key_type = 'i',
        .blobs = {{.select = "SELECT position, data FROM eigenvectors WHERE basis_seq = ?1",
                   .insert = "INSERT INTO eigenvectors VALUES (?1, ?2, ?3)"}}};
    const table_copy jobs = {
        .select = select_jobs,
        .insert =
            "INSERT INTO jobs (" JOB_COLUMNS
            ", is_small, due_at, read_as, memory, request_key, request_hash, owner, bytes, turn) "
            "VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, nullif(?8, 0), nullif(?9, 0), ?10, ?11, ?12, ?13, "
            "?14, ?15, ?16, ?17, (SELECT ?18 WHERE NOT EXISTS (SELECT FROM jobs WHERE "
            "request_key = ?18 AND owner = ?20)), ?19, ?20, ?21, ?22)" IF_NEW "id",
        .types = "tttitdiiittttiititttii",
        .key_type = 't',
        .blobs = {{.select = "SELECT position, data FROM result_chunks WHERE job_id = ?1",
                   .insert = "INSERT INTO result_chunks VALUES (?1, ?2, ?3)"},
                  {.select = version >= 4
                                 ? "SELECT position, data FROM start_chunks WHERE job_id = ?1"
                                 : NULL,
                   .insert = "INSERT INTO start_chunks VALUES (?1, ?2, ?3)"}}};
    size_t basis_count = 0;
    return copy_table(&graphs, file, store, &counts[0], error) &&
           copy_table(&bases, file, store, &basis_count, error) &&
           copy_table(&jobs, file, store, &counts[1], error);
}

bool ec_store_import(ec_store *store, const char *path, size_t counts[2], ec_error *error) {
    ec_store *file = ec_sqlite_open(path, true, error);
    ec_session *session = file ? ec_session_begin(file, EC_READ, error) : NULL;
    int64_t version = ec_fetch_integer(ec_query(session, "PRAGMA user_version", ""));
    bool ok = ec_session_end(session) && copy_tables(file, version, store, counts, error);
    if (file) {
        file->driver->close(file);
    }
    return ok;
}
