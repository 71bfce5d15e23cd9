/* The routes that show a job's result. */
#include "http/handlers.h"

#include "config.h"
#include "http/results.h"
#include "views/cut.h"
#include "views/view_table.h"
#include "views/write.h"

#include <string.h>

static bool write_view(ec_request *request, const ec_view *view, const ec_finished_job *job,
                       ec_error *error) {
    ec_cache_entry entry;
    ec_basis_cache cache =
        ec_cache_open(ec_pool_cache(request->server->pool), &job->graph_key, &job->options, &entry);
    ec_view_source source = ec_source_of(job);
    source.cache = &cache;
    return ec_write_view(view, source, &request->memory, &request->answer, error);
}

static bool answer_with_view(ec_request *request) {
    const char *media_type = ec_format_of(&request->view)->media_type;
    if (strcmp(media_type, EC_JSON_TYPE) == 0) {
        return ec_answer_json(request, MHD_HTTP_OK);
    }
    return ec_answer(request, MHD_HTTP_OK, media_type);
}

static bool render_view(ec_request *request, ec_error *error) {
    ec_finished_job job;
    bool ok = ec_load_finished_job(request, request->id, &job, error) &&
              write_view(request, &request->view, &job, error);
    ec_unload_job(&job);
    return ok && answer_with_view(request);
}

/* Fills request->view from the route and the query. */
static bool read_view(ec_request *request, ec_error *error) {
    ec_view *view = &request->view;
    view->type = request->route->view;
    if (view->type->takes_number) {
        ec_view_set_community(view, ec_text_of(request->number));
    }
    for (size_t i = 0; i < request->parameter_count; i++) {
        if (!ec_view_set(view, request->parameters[i].name, request->parameters[i].value, error)) {
            return false;
        }
    }
    return true;
}

/* A result never changes, so the version, the job, the view and the query determine the answer. */
static bool tag_view(ec_request *request, ec_error *error) {
    ec_buffer identity = {0};
    ec_buffer_printf(&identity, "%s %s %s %u", PACKAGE_VERSION, request->id,
                     request->view.type->name, request->view.community);
    for (size_t i = 0; i < request->parameter_count; i++) {
        const ec_parameter *parameter = &request->parameters[i];
        ec_write_json_string(&identity, parameter->name);
        ec_write_json_string(&identity, parameter->value);
    }
    bool ok = ec_buffer_ok(&identity, error);
    if (ok && !ec_answer_if_unchanged(request, ec_buffer_text(&identity))) {
        ec_continue_on(request, request->server->view_queue, render_view);
    }
    ec_buffer_free(&identity);
    return ok;
}

bool ec_get_view(ec_request *request, ec_error *error) {
    ec_finished_job job;
    return read_view(request, error) && ec_find_finished_job(request, request->id, &job, error) &&
           ec_continue_on(request, NULL, tag_view);
}

/* If the body names a job, takes the labels from that job's partition, or from its cut at other_k.
 */
static bool load_other_job(ec_request *request, ec_upload *other, ec_error *error) {
    if (request->view.has_other_k && !other->options.start[0]) {
        return ec_refuse_other_k(error);
    }
    ec_view cut = {.has_k = request->view.has_other_k, .k = request->view.other_k};
    return ec_load_named_partition(request, &cut, other, error);
}

static bool render_view_with_labels(ec_request *request, ec_error *error) {
    ec_upload other = {.label_columns = request->view.columns};
    ec_view view = request->view;
    view.labels = &other.membership;
    view.label_warnings = &other.warnings;
    ec_finished_job job = {0};
    bool ok = ec_begin_upload(request, &other, error) &&
              ec_load_finished_job(request, request->id, &job, error) &&
              ec_read_partition_upload(&other, error) && load_other_job(request, &other, error) &&
              write_view(request, &view, &job, error);
    ec_unload_job(&job);
    ec_upload_free(&other);
    return ok && answer_with_view(request);
}

bool ec_post_view(ec_request *request, ec_error *error) {
    return read_view(request, error) &&
           ec_continue_on(request, request->server->view_queue, render_view_with_labels);
}

static bool is_included(const ec_request *request, unsigned view_index) {
    return (request->included_views >> view_index & 1) != 0;
}

bool ec_check_included_views(const ec_request *request, const ec_graph_summary *graph,
                             ec_error *error) {
    for (unsigned i = 0; ec_view_types[i]; i++) {
        const ec_view_type *type = ec_view_types[i];
        if (is_included(request, i) && type->check_graph && !type->check_graph(graph, error)) {
            return false;
        }
    }
    return true;
}

static bool append_views(ec_request *request, ec_error *error) {
    ec_buffer *out = &request->answer;
    ec_finished_job job;
    bool ok = ec_load_finished_job(request, request->job_id, &job, error);
    ec_reopen_object(out);
    for (unsigned i = 0; ok && ec_view_types[i]; i++) {
        if (is_included(request, i)) {
            ec_buffer_printf(out, ",\"%s\":", ec_view_types[i]->name);
            ok = write_view(request, &(ec_view){.type = ec_view_types[i]}, &job, error);
        }
    }
    ec_buffer_puts(out, "}");
    ec_unload_job(&job);
    return ok && ec_answer_json(request, MHD_HTTP_OK);
}

/* After a submit, the views do not compete with other work for the server's memory. The job has
 * just freed about as much as they take, and a 503 would invite the client to submit again. They
 * must still fit in that memory by themselves. */
bool ec_append_views(ec_request *request, ec_error *error) {
    if (!request->submitted) {
        return append_views(request, error);
    }
    ec_memory_account own_account = {.total = request->server->memory->total};
    ec_reservation_release(&request->memory);
    request->memory.account = &own_account;
    bool ok = append_views(request, error);
    request->memory = (ec_reservation){0};
    return ok;
}
