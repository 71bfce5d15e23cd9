/* The routes under /v1/graphs, and the receiving of uploads. */
#include "http/handlers.h"

#include "base/clock.h"
#include "common/documents.h"
#include "http/results.h"
#include "http/work.h"
#include "read/transport/gzip.h"
#include "views/graph_data.h"
#include "views/write.h"

#include <malloc.h>
#include <stdio.h>

enum {
    /* The memory reserved for each node and edge of include=data, besides its text. */
    DATA_BYTES_PER_ITEM = sizeof(ec_edge)
};

bool ec_set_query_options(const ec_request *request, ec_options *options, unsigned option_context,
                          ec_error *error) {
    bool ok = true;
    for (size_t i = 0; ok && i < request->parameter_count; i++) {
        const ec_parameter *parameter = &request->parameters[i];
        ok = ec_options_set(options, parameter->name, parameter->value, option_context, error);
    }
    return ok;
}

bool ec_begin_upload(ec_request *request, ec_upload *upload, ec_error *error) {
    upload->max_size = request->server->settings.max_body;
    upload->reservation = &request->memory;
    if (request->is_in_slice) {
        ec_buffer_append(&upload->body, request->body.data, request->body.size);
    } else {
        upload->body = request->body;
        request->body = (ec_buffer){0};
    }
    if (!ec_buffer_ok(&upload->body, error)) {
        return false;
    }
    if (request->declares_gzip && upload->body.size > 0 &&
        !ec_is_gzip(ec_buffer_text(&upload->body))) {
        return EC_FAIL(
            error, EC_UNPARSABLE, "invalid-gzip",
            "The Content-Encoding says gzip, but the body is not. Compress it, or leave out "
            "the header.");
    }
    return true;
}

typedef struct {
    const ec_graph *graph;
    ec_received_graph *received;
} packing;

/* Prepares a graph for storage, as two parallel items. Item 0 hashes it, which takes as long as
 * item 1 takes to summarize and encode it. */
static bool pack(void *context, size_t item, size_t slot, ec_error *error) {
    (void)slot;
    const packing *parts = context;
    if (!ec_reservation_checkpoint(parts->received->upload.reservation, error)) {
        return false;
    }
    if (item == 0) {
        ec_graph_hash(parts->graph, parts->received->record.id);
        return true;
    }
    return ec_graph_summarize(parts->graph, &parts->received->record.summary, error) &&
           ec_graph_encode(parts->graph, &parts->received->blob, error);
}

bool ec_receive_graph(ec_request *request, ec_received_graph *received, ec_error *error) {
    ec_graph graph = {0};
    ec_thread_pool *helpers =
        request->body.size > EC_LARGE_BODY ? ec_pool_threads(request->server->pool) : NULL;
    packing parts = {.graph = &graph, .received = received};
    received->upload.thread_pool = helpers;
    bool ok = ec_begin_upload(request, &received->upload, error) &&
              ec_read_upload(&received->upload, &graph, error) &&
              ec_thread_pool_run(helpers, 2, pack, &parts, error);
    received->record.created_at = ec_wall_time();
    ec_graph_free(&graph);
    return ok;
}

void ec_received_graph_free(ec_received_graph *graph) {
    bool large = graph->blob.size > EC_LARGE_BODY;
    ec_upload_free(&graph->upload);
    ec_buffer_free(&graph->blob);
    ec_buffer_free(&graph->start_blob);
    if (large) {
        malloc_trim(0);
    }
}

/* Writes a graph's JSON document. `upload` gives its warnings and `read_as`, and is NULL unless the
 * graph was just uploaded. */
static void write_graph(ec_buffer *out, const ec_graph_record *graph, const ec_upload *upload) {
    char created_at[EC_TIME_SIZE];
    ec_format_time(graph->created_at, created_at);
    const ec_graph_summary *size = &graph->summary;
    ec_write_document(
        out, json_pack("{ss sI sI so sI sb sb ss so so}", "id", graph->id, "node_count",
                       (json_int_t)size->node_count, "edge_count", (json_int_t)size->edge_count,
                       "total_weight", ec_number_json(size->total_weight), "component_count",
                       (json_int_t)size->component_count, "directed", size->is_directed, "signed",
                       size->is_signed, "created_at", created_at, "warnings",
                       upload ? ec_warnings_json(&upload->warnings) : json_array(), "read_as",
                       ec_reading_json(upload ? &upload->reading : NULL)));
    ec_add_owner(out, graph->owner);
}

static void warn_of_job_options(ec_upload *upload) {
    for (const ec_option *option = ec_option_table; option->name; option++) {
        if (option->applies_to == EC_FOR_JOB && ec_options_given(&upload->options, option)) {
            ec_warn(&upload->warnings, "options-not-stored",
                    "The file sets %s, which applies to a job. It is not stored with the graph.",
                    option->name);
        }
    }
}

static bool store_graph(ec_request *request, ec_error *error) {
    ec_received_graph graph = {.upload.option_context = EC_FOR_UPLOAD | EC_FOR_JOB};
    bool added = false;
    bool ok = ec_set_query_options(request, &graph.upload.options, EC_FOR_UPLOAD, error) &&
              ec_receive_graph(request, &graph, error) && ec_commit_work(request, error) &&
              ec_store_add_graph(&request->access, &graph.record, ec_buffer_text(&graph.blob),
                                 &added, error);
    if (ok) {
        warn_of_job_options(&graph.upload);
        ec_keep_usable_advice(&graph.upload.warnings, EC_FOR_UPLOAD);
        write_graph(&request->answer, &graph.record, &graph.upload);
        snprintf(request->location, sizeof request->location, "/v1/graphs/%s", graph.record.id);
        ec_answer_json(request, added ? MHD_HTTP_CREATED : MHD_HTTP_OK);
    } else {
        ec_keep_usable_choices(&error->choices, EC_FOR_UPLOAD);
    }
    ec_received_graph_free(&graph);
    return ok;
}

bool ec_post_graph(ec_request *request, ec_error *error) {
    (void)error;
    return ec_continue_with_body(request, store_graph);
}

/* The step for include=data: adds the nodes and edges to the graph's document. */
static bool append_data(ec_request *request, ec_error *error) {
    const ec_access *access = &request->access;
    ec_graph_record record;
    ec_graph graph = {0};
    bool ok = ec_store_find_graph(access, request->id, &record, error) &&
              ec_reservation_grow(&request->memory,
                                  ((size_t)record.summary.node_count + record.summary.edge_count) *
                                      DATA_BYTES_PER_ITEM,
                                  error) &&
              ec_load_graph(request, &record.key, &graph, error);
    if (ok) {
        ec_reopen_object(&request->answer);
        ec_buffer_puts(&request->answer, ",\"data\":");
        ec_write_graph_data(&graph, &request->answer);
        ec_buffer_puts(&request->answer, "}");
    }
    ec_graph_free(&graph);
    return ok && ec_answer_json(request, MHD_HTTP_OK);
}

bool ec_get_graph(ec_request *request, ec_error *error) {
    static const char *const parts[] = {"data", NULL};
    for (size_t i = 0; i < request->parameter_count; i++) {
        const ec_parameter *parameter = &request->parameters[i];
        unsigned part = 0;
        if (!ec_text_is(parameter->name, "include")) {
            return EC_UNKNOWN_PARAMETER(error, parameter, "include");
        }
        if (!ec_parse_choice("include", parameter->value, parts, &part, error)) {
            return false;
        }
    }
    ec_graph_record graph;
    if (!ec_store_find_graph(&request->access, request->id, &graph, error)) {
        return false;
    }
    write_graph(&request->answer, &graph, NULL);
    return request->parameter_count > 0
               ? ec_continue_on(request, request->server->view_queue, append_data)
               : ec_answer_json(request, MHD_HTTP_OK);
}

static void list_graph(void *out, const ec_graph_record *graph) {
    ec_separate_item(out);
    write_graph(out, graph, NULL);
}

bool ec_list_graphs(ec_request *request, ec_error *error) {
    ec_page page = ec_begin_list(request);
    bool ok = true;
    for (size_t i = 0; ok && i < request->parameter_count; i++) {
        ok = ec_set_page(&page, &request->parameters[i], "limit, cursor", error);
    }
    return ok &&
           ec_store_list_graphs(&request->access, &page, list_graph, &request->answer, error) &&
           ec_end_list(request, page);
}

bool ec_delete_graph(ec_request *request, ec_error *error) {
    return ec_store_delete_graph(&request->access, request->id, error) &&
           ec_answer(request, MHD_HTTP_NO_CONTENT, NULL);
}
