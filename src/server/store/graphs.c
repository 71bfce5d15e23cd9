/* The stored graphs. Each owner has a separate copy of a graph, and the column `id` holds the
 * copy's ec_graph_key. */
#include "store/graphs.h"

#include "common/log.h"

#include <stdio.h>
#include <string.h>

#define SELECT_GRAPHS                                                                              \
    "SELECT seq, id, node_count, edge_count, component_count, largest_component, total_weight, "   \
    "created_at, is_directed, is_signed, owner, bytes FROM graphs "
#define FIND_GRAPH(visible, order)                                                                 \
    SELECT_GRAPHS "WHERE" visible "AND" EC_ID_IN("id") "= ?2 ORDER BY owner LIMIT 1"
#define LIST_GRAPHS(visible, order)                                                                \
    SELECT_GRAPHS "WHERE" visible "AND" order "< ?2 ORDER BY" order "DESC LIMIT ?3"

/* Reads a row of SELECT_GRAPHS. */
static void read_record(const ec_session *row, ec_graph_record *graph) {
    const char *key = ec_text_of(ec_column_text(row, 1)).data;
    snprintf(graph->key.text, sizeof graph->key.text, "%s", key);
    snprintf(graph->id, sizeof graph->id, "%.*s", EC_GRAPH_ID_SIZE - 1, key);
    snprintf(graph->owner, sizeof graph->owner, "%s", ec_text_of(ec_column_text(row, 10)).data);
    graph->summary = (ec_graph_summary){.node_count = (uint32_t)ec_column_integer(row, 2),
                                        .edge_count = (uint32_t)ec_column_integer(row, 3),
                                        .component_count = (uint32_t)ec_column_integer(row, 4),
                                        .largest_component = (uint32_t)ec_column_integer(row, 5),
                                        .total_weight = ec_column_value(row, 6, 'd').real,
                                        .is_directed = ec_column_integer(row, 8) != 0,
                                        .is_signed = ec_column_integer(row, 9) != 0};
    graph->created_at = ec_column_integer(row, 7);
    graph->bytes = (size_t)ec_column_integer(row, 11);
}

static bool fetch_graph(ec_session *session, ec_graph_record *graph) {
    bool found = ec_fetch(session);
    if (found) {
        read_record(session, graph);
    }
    return found;
}

/* `id` may be a whole key, whose hash of the owner is left out of the message. */
static void fail_not_found(ec_session *session, const char *id) {
    EC_FAIL_SESSION(session, EC_NOT_FOUND, "graph-not-found", "There is no graph \"%.*s\".",
                    (int)strcspn(id, "/"), id);
}

/* Finds a copy that the caller can see. The operator's own comes first, because its empty name
 * sorts first. */
static bool find_visible(ec_session *session, const ec_access *access, const char *id,
                         ec_graph_record *graph) {
    return fetch_graph(ec_query(session, EC_VISIBLE(access, FIND_GRAPH), "tt", access->caller, id),
                       graph);
}

/* Reads a copy's record, and keeps the copy from being deleted until the session ends. Returns
 * whether it exists. */
static bool fetch_and_pin_graph(ec_session *session, const ec_graph_key *key,
                                ec_graph_record *graph) {
    return fetch_graph(
        ec_query(session, EC_LOCKING(session, SELECT_GRAPHS "WHERE id = ?1", "FOR KEY SHARE", ""),
                 "t", key->text),
        graph);
}

/* Returns false if the row already exists, or on failure. */
static bool insert_row(ec_session *session, const ec_access *access, const ec_graph_key *key,
                       const ec_graph_record *graph, size_t bytes) {
    const ec_graph_summary *size = &graph->summary;
    ec_query(session,
             "INSERT INTO graphs (id, node_count, edge_count, component_count, largest_component, "
             "total_weight, created_at, is_directed, is_signed, owner, bytes) VALUES (?1, ?2, ?3, "
             "?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11) ON CONFLICT (id) DO NOTHING",
             "tiiiidiiiti", key->text, (int64_t)size->node_count, (int64_t)size->edge_count,
             (int64_t)size->component_count, (int64_t)size->largest_component, size->total_weight,
             graph->created_at, (int64_t)size->is_directed, (int64_t)size->is_signed,
             access->caller, (int64_t)bytes);
    return ec_execute(session) > 0;
}

/* Copies a graph's blob within the database, a few chunks at a time so that no statement takes
 * long. */
static void copy_chunks(ec_session *session, const ec_graph_key *from, const ec_graph_key *to) {
    int64_t copied = 0;
    int count = 0;
    do {
        count = ec_execute(ec_query(session,
                                    "INSERT INTO graph_chunks SELECT ?2, position, data FROM "
                                    "graph_chunks WHERE graph_id = ?1 AND position >= ?3 AND "
                                    "position < ?3 + 16",
                                    "tti", from->text, to->text, copied));
        copied += count;
    } while (count > 0);
}

/* This is a loop because another server may insert or delete the same copy between two
 * statements. */
bool ec_ensure_graph_copy(ec_session *session, const ec_access *access, ec_graph_record *graph,
                          ec_text blob) {
    const ec_graph_key source = graph->key;
    const ec_graph_key own = ec_key_for(access, graph->id);
    bool added = false;
    while (!fetch_and_pin_graph(session, &own, graph) && ec_session_ok(session)) {
        if (blob.size == 0 && !fetch_and_pin_graph(session, &source, graph)) {
            fail_not_found(session, own.text);
        }
        ec_check_quota(session, access,
                       (ec_addition){.graph = &own, .bytes = blob.size + EC_ROW_BYTES});
        if (!insert_row(session, access, &own, graph, blob.size)) {
            continue;
        }
        added = true;
        if (blob.size > 0) {
            ec_write_chunks(session, "INSERT INTO graph_chunks VALUES (?1, ?2, ?3)", own.text,
                            blob);
        } else {
            copy_chunks(session, &source, &own);
        }
    }
    return added;
}

/* The owner's lock is taken only after the blob is written, because writing may take long. */
bool ec_store_add_graph(const ec_access *access, ec_graph_record *graph, ec_text blob, bool *added,
                        ec_error *error) {
    ec_session *session = ec_session_begin(access->store, EC_WRITE_DURABLY, error);
    *added = ec_ensure_graph_copy(session, access, graph, blob);
    if (*added) {
        ec_lock_owner(session, access);
        ec_check_quota(session, access,
                       (ec_addition){.graph = &graph->key, .bytes = graph->bytes + EC_ROW_BYTES});
    }
    return ec_session_end(session);
}

bool ec_store_find_graph(const ec_access *access, const char *id, ec_graph_record *graph,
                         ec_error *error) {
    ec_session *session = ec_session_begin(access->store, EC_READ, error);
    if (!find_visible(session, access, id, graph)) {
        fail_not_found(session, id);
    }
    return ec_session_end(session);
}

bool ec_store_read_graph(ec_store *store, const ec_graph_key *key, ec_graph_record *graph,
                         ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_READ, error);
    if (!fetch_graph(ec_query(session, SELECT_GRAPHS "WHERE id = ?1", "t", key->text), graph)) {
        fail_not_found(session, key->text);
    }
    return ec_session_end(session);
}

bool ec_store_load_graph_blob(ec_store *store, const ec_graph_key *key, ec_buffer *blob,
                              ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_READ, error);
    ec_read_chunks(session, EC_SELECT_CHUNKS("graph_chunks", "graph_id"), key->text, blob);
    if (!ec_session_end(session)) {
        return false;
    }
    /* An empty blob suggests a deleted graph. Reading the record gives the error for that. */
    ec_graph_record record;
    return blob->size > 0 || ec_store_read_graph(store, key, &record, error);
}

bool ec_store_list_graphs(const ec_access *access, ec_page *page, ec_graph_visitor *visit,
                          void *context, ec_error *error) {
    ec_session *session = ec_session_begin(access->store, EC_READ, error);
    ec_query(session, EC_VISIBLE(access, LIST_GRAPHS), "tii", access->caller,
             page->cursor ? page->cursor : INT64_MAX, (int64_t)page->limit + 1);
    for (uint32_t count = 0; ec_fetch_page(session, page, &count);) {
        ec_graph_record graph;
        read_record(session, &graph);
        visit(context, &graph);
    }
    return ec_session_end(session);
}

/* Deletes one copy, unless it has unfinished jobs. The row is locked first, so that no job can
 * be added between the count and the deletion. */
static void delete_copy(ec_session *session, const ec_graph_key *key) {
    if (!ec_fetch(ec_query(
            session, EC_LOCKING(session, "SELECT seq FROM graphs WHERE id = ?1", "FOR UPDATE", ""),
            "t", key->text))) {
        fail_not_found(session, key->text);
    }
    int64_t unfinished = ec_fetch_integer(
        ec_query(session, "SELECT count(*) FROM jobs WHERE graph_id = ?1 AND finished_at IS NULL",
                 "t", key->text));
    if (unfinished > 0) {
        EC_FAIL_SESSION(session, EC_CONFLICT, "graph-in-use",
                        "The graph has unfinished jobs (%lld). Wait for them, or cancel them.",
                        (long long)unfinished);
    }
    ec_execute(ec_query(session, "DELETE FROM graphs WHERE id = ?1", "t", key->text));
}

static void log_deleted_copies(const char *id, size_t count) {
    ec_log_line line;
    ec_log_begin(&line, "warn", "user-copies-deleted");
    ec_log_field(&line, "graph", id);
    ec_log_number(&line, "copies", count);
    ec_log_field(
        &line, "detail",
        "The operator had no copy of the graph, so every user's copy was deleted, with its jobs.");
    ec_log_end(&line);
}

bool ec_store_delete_graph(const ec_access *access, const char *id, ec_error *error) {
    ec_graph_record graph;
    ec_session *session = ec_session_begin(access->store, EC_WRITE_DURABLY, error);
    bool found = find_visible(session, access, id, &graph);
    if (!found) {
        fail_not_found(session, id);
    }
    size_t others_copies = 0;
    while (found) {
        delete_copy(session, &graph.key);
        if (strcmp(graph.owner, access->caller) == 0) {
            break;
        }
        others_copies++;
        found = find_visible(session, access, id, &graph);
    }
    bool ok = ec_session_end(session);
    if (ok && others_copies > 0) {
        log_deleted_copies(id, others_copies);
    }
    return ok;
}
