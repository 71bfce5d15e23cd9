/* The routes that show a job's result. */
#include "http/handlers.h"

#include "common/documents.h"
#include "config.h"
#include "detect/rebuilt_network.h"
#include "http/results.h"
#include "views/comparison.h"
#include "views/render.h"
#include "views/write.h"

#include <stdio.h>
#include <string.h>

/* Estimates, from above, of what the views that compute take beyond the rest. */
enum {
    BYTES_PER_COORDINATE = 28,
    NETWORK_BYTES_PER_EDGE = 56,
    LEVELS_BYTES_PER_NODE = 240,
    COVER_BYTES_PER_EDGE = 48
};

static bool write_view(ec_request *request, const ec_view *view, const ec_finished_job *job,
                       ec_error *error) {
    size_t edges = job->graph.edge_count;
    size_t bytes = 0;
    if (view->kind == EC_VIEW_LEVELS) {
        bytes =
            edges * NETWORK_BYTES_PER_EDGE + (size_t)job->graph.node_count * LEVELS_BYTES_PER_NODE;
    } else if (view->kind == EC_VIEW_COVER) {
        bytes = edges * (NETWORK_BYTES_PER_EDGE + COVER_BYTES_PER_EDGE);
    }
    return ec_reservation_grow(&request->memory, bytes, error) &&
           ec_write_view(view, ec_source_of(job), &request->answer, error);
}

static bool load_coordinates(ec_request *request, ec_finished_job *job, ec_error *error) {
    uint32_t dimensions = 0;
    if (!ec_view_dimensions(&request->view, &job->result, &dimensions, error)) {
        return false;
    }
    if (dimensions <= EC_KEPT_DIMENSIONS) {
        return true;
    }
    ec_cache_entry entry;
    ec_basis_cache cache =
        ec_cache_open(ec_pool_cache(request->server->pool), &job->graph_key, &job->options, &entry);
    return ec_reservation_grow(&request->memory,
                               (size_t)job->graph.node_count * dimensions * BYTES_PER_COORDINATE +
                                   (size_t)job->graph.edge_count * NETWORK_BYTES_PER_EDGE,
                               error) &&
           ec_load_coordinates(&job->graph, &job->options, &cache, dimensions, &job->result, error);
}

static bool render_view(ec_request *request, ec_error *error) {
    const ec_view *view = &request->view;
    ec_finished_job job;
    bool ok = ec_load_finished_job(request, request->id, &job, error) &&
              load_coordinates(request, &job, error) && write_view(request, view, &job, error);
    ec_unload_job(&job);
    bool is_json = view->format == EC_FORMAT_JSON || view->format == EC_FORMAT_TREE;
    return ok && (is_json ? ec_answer_json(request, MHD_HTTP_OK)
                          : ec_answer(request, MHD_HTTP_OK, ec_view_media_type(view)));
}

static bool set_parameters(ec_request *request, ec_error *error) {
    bool ok = true;
    for (size_t i = 0; ok && i < request->parameter_count; i++) {
        ok = ec_view_set(&request->view, request->parameters[i].name, request->parameters[i].value,
                         error);
    }
    return ok;
}

static bool tag_view(ec_request *request, ec_error *error) {
    (void)error;
    const ec_view *view = &request->view;
    /* A result never changes, so the job, the parameters and the version determine the answer. */
    char identity[192];
    snprintf(identity, sizeof identity, "%s %s %u %u %u %d %u %u %u %u", PACKAGE_VERSION,
             request->id, view->kind, view->format, view->stage, view->has_k, view->k, view->top,
             view->dimensions, view->community);
    return ec_answer_if_unchanged(request, ec_text_of(identity)) ||
           ec_continue_on(request, request->server->view_queue, render_view);
}

static bool show_view(ec_request *request, ec_error *error) {
    ec_finished_job job;
    return set_parameters(request, error) &&
           ec_find_finished_job(request, request->id, &job, error) &&
           ec_continue_on(request, NULL, tag_view);
}

bool ec_get_view(ec_request *request, ec_error *error) {
    unsigned kind = 0;
    bool ok = ec_parse_choice("view", ec_text_of(strrchr(request->route->pattern, '/') + 1),
                              ec_view_names, &kind, error);
    request->view.kind = (ec_view_kind)kind;
    return ok && show_view(request, error);
}

bool ec_get_community(ec_request *request, ec_error *error) {
    uint64_t number = 0;
    request->view.kind = EC_VIEW_COMMUNITY;
    request->view.community = ec_parse_unsigned(ec_text_of(request->number), EC_NONE, &number)
                                  ? (uint32_t)number
                                  : EC_NONE;
    return show_view(request, error);
}

static bool compare(ec_request *request, ec_error *error) {
    ec_upload other = {.label_columns = request->view.columns};
    ec_finished_job job = {0};
    bool ok = ec_begin_upload(request, &other, error) &&
              ec_load_finished_job(request, request->id, &job, error) &&
              ec_read_partition_upload(&other, error) &&
              ec_load_named_partition(request, &other, error) &&
              ec_write_comparison(&request->view, ec_source_of(&job), &other.membership,
                                  &other.warnings, &request->answer, error);
    ec_unload_job(&job);
    ec_membership_free(&other.membership);
    ec_buffer_free(&other.body);
    return ok && ec_answer_json(request, MHD_HTTP_OK);
}

bool ec_post_comparison(ec_request *request, ec_error *error) {
    request->view.kind = EC_VIEW_COMPARISON;
    return set_parameters(request, error) &&
           ec_continue_on(request, request->server->view_queue, compare);
}

bool ec_append_views(ec_request *request, ec_error *error) {
    ec_buffer *out = &request->answer;
    /* The job has just freed more than this takes, and a 503 would invite the client to submit
     * again. */
    if (request->submitted) {
        request->memory.account = NULL;
    }
    ec_finished_job job;
    bool ok = ec_load_finished_job(request, request->job_id, &job, error);
    ec_reopen_object(out);
    for (unsigned kind = 0; ok && kind < EC_VIEW_COUNT; kind++) {
        if (request->included_views >> kind & 1) {
            ec_view view = {.kind = (ec_view_kind)kind};
            ec_buffer_printf(out, ",\"%s\":", ec_view_names[kind]);
            ok = write_view(request, &view, &job, error);
        }
    }
    ec_buffer_puts(out, "}");
    ec_unload_job(&job);
    return ok && ec_answer_json(request, MHD_HTTP_OK);
}
