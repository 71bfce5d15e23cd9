/* The routes that show a job's result. */
#include "http/handlers.h"

#include "config.h"
#include "views/documents.h"
#include "views/render.h"

#include <stdio.h>
#include <string.h>

/* Estimates, from above, of what loading and writing a view takes. */
enum {
    BYTES_PER_NODE = 360,
    BYTES_PER_EDGE = 32,
    BYTES_PER_COORDINATE = 28,
    NETWORK_BYTES_PER_EDGE = 56
};

typedef struct {
    ec_job_status status;
    char graph_id[EC_GRAPH_ID_SIZE];
    ec_options options;
    bool readable;
    ec_error *error;
    ec_graph graph;
    ec_result result;
} finished_job;

static void copy_record(void *context, const ec_job_record *record) {
    finished_job *job = context;
    job->status = record->status;
    snprintf(job->graph_id, sizeof job->graph_id, "%s", record->graph_id);
    job->readable = ec_options_from_json(record->options, &job->options, job->error);
}

static bool find_job(const ec_request *request, const char *id, finished_job *job,
                     ec_error *error) {
    *job = (finished_job){.error = error};
    if (!ec_store_find_job(request->server->store, id, copy_record, job, error) || !job->readable) {
        return false;
    }
    return job->status == EC_SUCCEEDED ||
           EC_FAIL(error, EC_CONFLICT, "no-result",
                   "The job's status is %s, so it has no result%s.",
                   ec_job_status_names[job->status], job->status <= EC_RUNNING ? " yet" : "");
}

static bool load_result(ec_request *request, const char *id, finished_job *job, ec_error *error) {
    ec_store *store = request->server->store;
    ec_graph_record record;
    ec_buffer blob = {0};
    bool ok = ec_store_find_graph(store, job->graph_id, &record, error) &&
              ec_reservation_grow(&request->memory,
                                  (size_t)record.summary.node_count * BYTES_PER_NODE +
                                      (size_t)record.summary.edge_count * BYTES_PER_EDGE,
                                  error) &&
              ec_store_load_graph(store, job->graph_id, &job->graph, error) &&
              ec_store_load_result(store, id, &blob, error) &&
              ec_result_decode(ec_buffer_text(&blob), job->graph.node_count, &job->result, error);
    ec_buffer_free(&blob);
    return ok;
}

static void unload(finished_job *job) {
    ec_result_free(&job->result);
    ec_graph_free(&job->graph);
}

static bool load_coordinates(ec_request *request, finished_job *job, ec_error *error) {
    uint32_t dimensions = 0;
    if (!ec_view_dimensions(&request->view, &job->result, &dimensions, error)) {
        return false;
    }
    if (dimensions <= EC_KEPT_DIMENSIONS) {
        return true;
    }
    ec_cache_entry entry;
    ec_basis_cache cache =
        ec_cache_open(ec_pool_cache(request->server->pool), job->graph_id, &job->options, &entry);
    return ec_reservation_grow(&request->memory,
                               (size_t)job->graph.node_count * dimensions * BYTES_PER_COORDINATE +
                                   (size_t)job->graph.edge_count * NETWORK_BYTES_PER_EDGE,
                               error) &&
           ec_load_coordinates(&job->graph, &job->options, &cache, dimensions, &job->result, error);
}

static bool render_view(ec_request *request, ec_error *error) {
    const ec_view *view = &request->view;
    finished_job job;
    bool ok =
        find_job(request, request->id, &job, error) &&
        load_result(request, request->id, &job, error) && load_coordinates(request, &job, error) &&
        ec_write_view(view, (ec_view_source){&job.graph, &job.result}, &request->answer, error);
    unload(&job);
    bool is_json = view->format == EC_FORMAT_JSON || view->format == EC_FORMAT_TREE;
    return ok && (is_json ? ec_answer_json(request, MHD_HTTP_OK)
                          : ec_answer(request, MHD_HTTP_OK, ec_view_media_type(view)));
}

bool ec_get_view(ec_request *request, ec_error *error) {
    ec_view *view = &request->view;
    unsigned kind = 0;
    bool ok = ec_parse_choice("view", ec_text_of(strrchr(request->route->pattern, '/') + 1),
                              ec_view_names, &kind, error);
    view->kind = (ec_view_kind)kind;
    for (size_t i = 0; ok && i < request->parameter_count; i++) {
        ok = ec_view_set(view, request->parameters[i].name, request->parameters[i].value, error);
    }
    finished_job job;
    if (!ok || !find_job(request, request->id, &job, error)) {
        return false;
    }
    /* A result never changes, so the job, the parameters and the version determine the answer. */
    char identity[192];
    snprintf(identity, sizeof identity, "%s %s %u %u %u %d %u %u %u", PACKAGE_VERSION, request->id,
             view->kind, view->format, view->stage, view->has_k, view->k, view->top,
             view->dimensions);
    return ec_answer_if_unchanged(request, ec_text_of(identity)) ||
           ec_continue_on(request, request->server->view_queue, render_view);
}

bool ec_append_views(ec_request *request, ec_error *error) {
    ec_buffer *out = &request->answer;
    /* The job has just freed more than this takes, and a 503 would invite the client to submit
     * again. */
    if (request->submitted) {
        request->memory.account = NULL;
    }
    finished_job job;
    bool ok = find_job(request, request->job_id, &job, error) &&
              load_result(request, request->job_id, &job, error);
    out->size--; /* the closing brace */
    for (unsigned kind = 0; ok && kind < EC_VIEW_COUNT; kind++) {
        if (request->included_views >> kind & 1) {
            ec_view view = {.kind = (ec_view_kind)kind};
            ec_buffer_printf(out, ",\"%s\":", ec_view_names[kind]);
            ok = ec_write_view(&view, (ec_view_source){&job.graph, &job.result}, out, error);
        }
    }
    ec_buffer_puts(out, "}");
    unload(&job);
    return ok && ec_answer_json(request, MHD_HTTP_OK);
}
