/* The stored graphs. */
#include "store/session.h"

#include <stdio.h>

#define SELECT_GRAPHS                                                                              \
    "SELECT seq, id, node_count, edge_count, component_count, largest_component, total_weight,"    \
    " created_at FROM graphs "

static void read_record(sqlite3_stmt *row, ec_graph_record *graph) {
    snprintf(graph->id, sizeof graph->id, "%s", ec_text_of(ec_column_text(row, 1)).data);
    graph->summary = (ec_graph_summary){
        (uint32_t)sqlite3_column_int(row, 2), (uint32_t)sqlite3_column_int(row, 3),
        (uint32_t)sqlite3_column_int(row, 4), (uint32_t)sqlite3_column_int(row, 5),
        sqlite3_column_double(row, 6)};
    graph->created_at = sqlite3_column_int64(row, 7);
}

static bool select_graph(ec_session *session, const char *id, ec_graph_record *graph) {
    sqlite3_stmt *query = ec_query(session, SELECT_GRAPHS "WHERE id = ?", "t", id);
    ec_graph_record found;
    if (!ec_fetch(session, query)) {
        return false;
    }
    read_record(query, &found);
    sqlite3_reset(query);
    *graph = found;
    return true;
}

void ec_require_graph(ec_session *session, const char *id, ec_graph_record *graph) {
    if (!select_graph(session, id, graph)) {
        EC_REFUSE(session, EC_NOT_FOUND, "graph-not-found", "There is no graph \"%s\".", id);
    }
}

bool ec_insert_graph(ec_session *session, ec_graph_record *graph, ec_text blob) {
    if (select_graph(session, graph->id, graph)) {
        return false;
    }
    const ec_graph_summary *size = &graph->summary;
    ec_execute(
        session,
        ec_query(session,
                 "INSERT INTO graphs (id, node_count, edge_count, component_count,"
                 " largest_component, total_weight, created_at) VALUES (?, ?, ?, ?, ?, ?, ?)",
                 "tiiiidi", graph->id, (int64_t)size->node_count, (int64_t)size->edge_count,
                 (int64_t)size->component_count, (int64_t)size->largest_component,
                 size->total_weight, graph->created_at));
    ec_write_chunks(session, "INSERT INTO graph_chunks VALUES (?, ?, ?)", graph->id, blob);
    return true;
}

bool ec_store_add_graph(ec_store *store, ec_graph_record *graph, ec_text blob, bool *added,
                        ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_WRITE_DURABLY, error);
    *added = ec_insert_graph(session, graph, blob);
    return ec_session_end(session);
}

bool ec_store_find_graph(ec_store *store, const char *id, ec_graph_record *graph, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_READ, error);
    ec_require_graph(session, id, graph);
    return ec_session_end(session);
}

bool ec_store_load_graph(ec_store *store, const char *id, ec_graph *graph, ec_error *error) {
    *graph = (ec_graph){0};
    ec_buffer blob = {0};
    ec_session *session = ec_session_begin(store, EC_READ, error);
    ec_read_chunks(session, "SELECT data FROM graph_chunks WHERE graph_id = ? ORDER BY position",
                   id, &blob);
    if (blob.size == 0) {
        ec_graph_record record;
        ec_require_graph(session, id, &record);
    }
    bool ok = ec_session_end(session) && ec_graph_decode(ec_buffer_text(&blob), graph, error);
    ec_buffer_free(&blob);
    return ok;
}

bool ec_store_list_graphs(ec_store *store, ec_page *page, ec_graph_visitor *visit, void *context,
                          ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_READ, error);
    sqlite3_stmt *query = ec_query(session, SELECT_GRAPHS "WHERE seq < ? ORDER BY seq DESC", "i",
                                   page->cursor ? page->cursor : INT64_MAX);
    for (uint32_t count = 0; ec_fetch_page(session, query, page, &count);) {
        ec_graph_record graph;
        read_record(query, &graph);
        visit(context, &graph);
    }
    return ec_session_end(session);
}

bool ec_store_delete_graph(ec_store *store, const char *id, ec_error *error) {
    ec_graph_record graph;
    ec_session *session = ec_session_begin(store, EC_WRITE_DURABLY, error);
    ec_require_graph(session, id, &graph);
    int64_t unfinished = ec_fetch_integer(
        session,
        ec_query(session, "SELECT count(*) FROM jobs WHERE graph_id = ? AND finished_at IS NULL",
                 "t", id));
    if (unfinished > 0) {
        EC_REFUSE(session, EC_CONFLICT, "graph-in-use",
                  "The graph has unfinished jobs (%lld). Wait for them, or cancel them.",
                  (long long)unfinished);
    }
    ec_execute(session, ec_query(session, "DELETE FROM graphs WHERE id = ?", "t", id));
    return ec_session_end(session);
}
