/* The stored graphs. */
#include "store/session.h"

#include <stdio.h>

#define SELECT_GRAPHS                                                                              \
    "SELECT seq, id, node_count, edge_count, component_count, largest_component, total_weight, "   \
    "created_at, is_directed, is_signed FROM graphs "

static void read_record(const ec_session *row, ec_graph_record *graph) {
    snprintf(graph->id, sizeof graph->id, "%s", ec_text_of(ec_column_text(row, 1)).data);
    graph->summary = (ec_graph_summary){
        (uint32_t)ec_column_integer(row, 2),        (uint32_t)ec_column_integer(row, 3),
        (uint32_t)ec_column_integer(row, 4),        (uint32_t)ec_column_integer(row, 5),
        ec_column_value(row, 6, 'd').real,          .is_directed = ec_column_integer(row, 8) != 0,
        .is_signed = ec_column_integer(row, 9) != 0};
    graph->created_at = ec_column_integer(row, 7);
}

static bool select_graph(ec_session *session, const char *id, ec_graph_record *graph) {
    bool reads = !session || session->access == EC_READ;
    bool found = ec_fetch(
        ec_query(session,
                 reads ? SELECT_GRAPHS "WHERE id = ?1"
                       : EC_LOCKING(session, SELECT_GRAPHS "WHERE id = ?1", "FOR KEY SHARE", ""),
                 "t", id));
    if (found) {
        read_record(session, graph);
    }
    return found;
}

void ec_require_graph(ec_session *session, const char *id, ec_graph_record *graph) {
    if (!select_graph(session, id, graph)) {
        EC_REFUSE(session, EC_NOT_FOUND, "graph-not-found", "There is no graph \"%s\".", id);
    }
}

/* Another server may insert the same graph in between, or delete it. */
bool ec_insert_graph(ec_session *session, ec_graph_record *graph, ec_text blob) {
    const ec_graph_summary *size = &graph->summary;
    while (!select_graph(session, graph->id, graph) && ec_is_live(session)) {
        if (ec_execute(ec_query(session,
                                "INSERT INTO graphs (id, node_count, edge_count, component_count, "
                                "largest_component, total_weight, created_at, is_directed, "
                                "is_signed) VALUES (?1, ?2, ?3, "
                                "?4, ?5, ?6, ?7, ?8, ?9) ON CONFLICT (id) DO NOTHING",
                                "tiiiidiii", graph->id, (int64_t)size->node_count,
                                (int64_t)size->edge_count, (int64_t)size->component_count,
                                (int64_t)size->largest_component, size->total_weight,
                                graph->created_at, (int64_t)size->is_directed,
                                (int64_t)size->is_signed)) > 0) {
            ec_write_chunks(session, "INSERT INTO graph_chunks VALUES (?1, ?2, ?3)", graph->id,
                            blob);
            return true;
        }
    }
    return false;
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

bool ec_store_load_graph_blob(ec_store *store, const char *id, ec_buffer *blob, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_READ, error);
    ec_read_chunks(session, EC_SELECT_CHUNKS("graph_chunks", "graph_id"), id, blob);
    if (blob->size == 0) {
        ec_graph_record record;
        ec_require_graph(session, id, &record);
    }
    return ec_session_end(session);
}

bool ec_store_load_graph(ec_store *store, const char *id, ec_graph *graph, ec_error *error) {
    *graph = (ec_graph){0};
    ec_buffer blob = {0};
    bool ok = ec_store_load_graph_blob(store, id, &blob, error) &&
              ec_graph_decode(ec_buffer_text(&blob), graph, error);
    ec_buffer_free(&blob);
    return ok;
}

bool ec_store_list_graphs(ec_store *store, ec_page *page, ec_graph_visitor *visit, void *context,
                          ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_READ, error);
    ec_query(session, SELECT_GRAPHS "WHERE seq < ?1 ORDER BY seq DESC LIMIT ?2", "ii",
             page->cursor ? page->cursor : INT64_MAX, (int64_t)page->limit + 1);
    for (uint32_t count = 0; ec_fetch_page(session, page, &count);) {
        ec_graph_record graph;
        read_record(session, &graph);
        visit(context, &graph);
    }
    return ec_session_end(session);
}

/* The lock comes first, so that no job is added between the count and the deletion. */
bool ec_store_delete_graph(ec_store *store, const char *id, ec_error *error) {
    ec_graph_record graph;
    ec_session *session = ec_session_begin(store, EC_WRITE_DURABLY, error);
    ec_execute(ec_query(
        session, EC_LOCKING(session, "SELECT seq FROM graphs WHERE id = ?1", "FOR UPDATE", ""), "t",
        id));
    ec_require_graph(session, id, &graph);
    int64_t unfinished = ec_fetch_integer(ec_query(
        session, "SELECT count(*) FROM jobs WHERE graph_id = ?1 AND finished_at IS NULL", "t", id));
    if (unfinished > 0) {
        EC_REFUSE(session, EC_CONFLICT, "graph-in-use",
                  "The graph has unfinished jobs (%lld). Wait for them, or cancel them.",
                  (long long)unfinished);
    }
    ec_execute(ec_query(session, "DELETE FROM graphs WHERE id = ?1", "t", id));
    return ec_session_end(session);
}
