/* The public functions of a graph. */
#include "api/handles.h"

#include <stdlib.h>

/* The edges are copied one by one, so the two types need not have the same layout. */
static ec_edge edge_at(const void *edges, size_t index) {
    eigencut_edge edge = ((const eigencut_edge *)edges)[index];
    return (ec_edge){.source = edge.source, .target = edge.target, .weight = edge.weight};
}

/* What a graph is made from: the array if there is one, and otherwise the files. */
typedef struct {
    const eigencut_file *files;
    size_t file_count;
    const ec_edge_array *array;
} graph_input;

static bool check_not_cancelled(void *argument, ec_error *error) {
    const eigencut_context *context = argument;
    if (context->is_cancelled) {
        return EC_FAIL(error, EC_CANCELLED, "cancelled", "Reading was cancelled.");
    }
    return true;
}

static bool fill_graph(eigencut_graph *graph, eigencut_context *context, graph_input input,
                       const eigencut_options *options, ec_error *error) {
    ec_upload *upload = &graph->upload;
    ec_files files;
    if (!ec_job_options_of(options, &upload->options, error) ||
        !ec_upload_of_files(input.files, input.file_count, &files, upload, error)) {
        return false;
    }
    uint64_t given_by_caller = upload->options.given;
    ec_reservation memory = {.account = &context->memory,
                             .checkpoint = {.function = check_not_cancelled, .context = context}};
    upload->reservation = &memory;
    upload->thread_pool = context->thread_pool;
    upload->option_context = EC_FOR_JOB | EC_FOR_UPLOAD;
    bool ok = input.array ? ec_read_edge_array(upload, input.array, &graph->graph, error)
                          : ec_read_upload(upload, &graph->graph, error);
    ec_reservation_release(&memory);
    ec_upload_forget_caller(upload);
    upload->options.given &= ~given_by_caller;
    graph->warnings.kept = upload->warnings;
    /* A reader may have put an error of its own in the place of the checkpoint's. */
    if (!ok && !check_not_cancelled(context, error)) {
        context->is_cancelled = false;
    } else if (!ok && input.file_count == 1) {
        error->file = 1;
    }
    return ok && ec_publish_warnings(&graph->warnings, error) &&
           ec_graph_summarize(&graph->graph, &graph->summary, error);
}

static eigencut_graph *make_graph(eigencut_context *context, graph_input input,
                                  const eigencut_options *options, eigencut_error *error) {
    ec_call call;
    eigencut_graph *graph = ec_begin_call(&call) ? ec_new_handle(sizeof *graph, &call.error) : NULL;
    if (graph) {
        graph->references = 1;
    }
    bool ok = graph && fill_graph(graph, context, input, options, &call.error);
    if (!ec_end_call(&call, ok, error)) {
        eigencut_graph_free(graph);
        return NULL;
    }
    return graph;
}

eigencut_graph *eigencut_graph_read(eigencut_context *context, const eigencut_file *files,
                                    size_t file_count, const eigencut_options *options,
                                    eigencut_error *error) {
    return make_graph(context, (graph_input){.files = files, .file_count = file_count}, options,
                      error);
}

eigencut_graph *eigencut_graph_from_edges(eigencut_context *context, size_t node_count,
                                          const eigencut_edge *edges, size_t edge_count,
                                          const eigencut_options *options, eigencut_error *error) {
    ec_edge_array array = {
        .node_count = node_count, .edge_count = edge_count, .edges = edges, .edge_at = edge_at};
    return make_graph(context, (graph_input){.array = &array}, options, error);
}

void eigencut_graph_free(eigencut_graph *graph) {
    if (graph && atomic_fetch_sub(&graph->references, 1) == 1) {
        ec_graph_free(&graph->graph);
        ec_upload_free(&graph->upload);
        ec_buffer_free(&graph->warnings.choices);
        free(graph);
    }
}

size_t eigencut_graph_node_count(const eigencut_graph *graph) {
    return graph->graph.node_count;
}

size_t eigencut_graph_edge_count(const eigencut_graph *graph) {
    return graph->graph.edge_count;
}

const char *eigencut_graph_node_id(const eigencut_graph *graph, size_t node, size_t *size) {
    ec_text id = {0};
    if (node < graph->graph.node_count) {
        id = ec_graph_node_id(&graph->graph, (uint32_t)node);
    }
    *size = id.size;
    return id.data;
}

const eigencut_warning *eigencut_graph_warning(const eigencut_graph *graph, size_t index) {
    return ec_public_warning(&graph->warnings, index);
}
