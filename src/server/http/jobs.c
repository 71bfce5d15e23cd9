/* The routes that submit, show, cancel and delete jobs. */
#include "http/handlers.h"

#include "base/clock.h"
#include "http/request_key.h"
#include "http/results.h"
#include "http/waiters.h"
#include "http/work.h"
#include "read/start.h"
#include "views/view_table.h"

#include <stdio.h>
#include <string.h>

/* The limit on a long poll, in seconds. */
#define MAX_WAIT_SECONDS 300.0

/* Answers with the job, or waits for its end and runs again. It must be scheduled on read_queue,
 * because without that queue it uses the socket thread's cache. */
static ec_step show_job;

/* The step after a wait: sends the request back to show_job, on the read queue. */
static bool look_at_job(ec_request *request, ec_error *error) {
    (void)error;
    return ec_continue_on(request, request->server->read_queue, show_job);
}

static bool wait_for_job(ec_request *request) {
    request->waits = true;
    return ec_continue_on(request, NULL, look_at_job);
}

/* Answers with the job's document. Waits first if the job is unfinished and the client asked to
 * wait, and adds the included views if it has succeeded. */
static bool answer_with_job(ec_request *request, const ec_job_document *job) {
    memcpy(request->job_id, job->id, EC_JOB_ID_SIZE);
    bool unfinished = job->status == EC_QUEUED || job->status == EC_RUNNING;
    if (unfinished && request->wait_until > 0) {
        return wait_for_job(request);
    }
    ec_buffer_append(&request->answer, job->document.data, job->document.size);
    if (job->status == EC_SUCCEEDED && request->included_views) {
        return ec_continue_on(request, request->server->view_queue, ec_append_views);
    }
    return ec_answer_json(request,
                          unfinished && request->submitted ? MHD_HTTP_ACCEPTED : MHD_HTTP_OK);
}

/* Answers with the job, or waits for its end and runs again. For the read queue alone. */
static bool show_job(ec_request *request, ec_error *error) {
    ec_server *server = request->server;
    const char *id = request->submitted ? request->job_id : request->id;
    request->ends_seen = server->waiters->ends;
    if (!server->read_queue) {
        const ec_job_document *job =
            ec_find_job_document(&server->jobs, &request->access, server->pool, id, error);
        return job && answer_with_job(request, job);
    }
    ec_job_document job = {0};
    bool ok =
        ec_read_job_document(&request->access, id, &job, error) && answer_with_job(request, &job);
    ec_buffer_free(&job.document);
    if (ok) {
        return true;
    }
    /* A long poll that has already seen its job keeps waiting through a database outage. */
    if (error->kind == EC_BUSY && request->job_id[0] && request->wait_until > 0) {
        return wait_for_job(request);
    }
    return false;
}

/* Sets the long poll's deadline, if the client asked for one, and schedules show_job. */
static bool begin_waiting(ec_request *request) {
    double seconds = fmin(request->wait_seconds, MAX_WAIT_SECONDS);
    request->wait_until = seconds > 0 ? ec_seconds() + seconds : 0;
    return ec_continue_on(request, request->server->read_queue, show_job);
}

static bool set_include(ec_request *request, ec_text list, ec_error *error) {
    do {
        unsigned view = 0;
        if (!ec_find_view_type("include", ec_text_trim(ec_text_take(&list, ',')), true, &view,
                               error)) {
            return false;
        }
        request->included_views |= 1U << view;
    } while (list.size > 0);
    return true;
}

/* Takes `wait` and `include` out of the query, which leaves the options. */
static bool take_delivery_parameters(ec_request *request, ec_error *error) {
    size_t kept = 0;
    request->wait_seconds = ec_preferred_wait(&request->headers);
    for (size_t i = 0; i < request->parameter_count; i++) {
        ec_parameter parameter = request->parameters[i];
        if (ec_text_is(parameter.name, "include")) {
            if (!set_include(request, parameter.value, error)) {
                return false;
            }
        } else if (!ec_text_is(parameter.name, "wait")) {
            request->parameters[kept++] = parameter;
        } else if (!ec_parse_decimal(parameter.value, &request->wait_seconds) ||
                   request->wait_seconds < 0) {
            return EC_FAIL(
                error, EC_INVALID, "invalid-option",
                "wait cannot be \"%.*s\". Allowed: a number of seconds, of which at most %g count.",
                EC_QUOTE(parameter.value), MAX_WAIT_SECONDS);
        }
    }
    request->parameter_count = kept;
    return true;
}

bool ec_get_job(ec_request *request, ec_error *error) {
    if (!take_delivery_parameters(request, error)) {
        return false;
    }
    if (request->parameter_count > 0) {
        return EC_UNKNOWN_PARAMETER(error, request->parameters, "wait, include");
    }
    return begin_waiting(request);
}

/* Reads a job's options, and either the uploaded graph or the record of the stored one that the
 * path names. */
static bool read_submission(ec_request *request, ec_received_graph *graph, ec_error *error) {
    bool stored = request->id[0] != '\0';
    ec_upload *upload = &graph->upload;
    upload->option_context = stored ? EC_FOR_JOB : EC_FOR_JOB | EC_FOR_UPLOAD;
    if (!ec_set_query_options(request, &upload->options, upload->option_context, error)) {
        return false;
    }
    if (!stored) {
        return ec_receive_graph(request, graph, error);
    }
    return ec_store_find_graph(&request->access, request->id, &graph->record, error) &&
           ec_begin_upload(request, upload, error) &&
           ec_read_options_upload(upload, &graph->record.summary, error);
}

/* Decodes the graph that was just uploaded, or else loads the stored one. */
static bool load_graph(ec_request *request, const ec_received_graph *received, ec_graph *graph,
                       ec_error *error) {
    if (received->blob.size > 0) {
        return ec_graph_decode(ec_buffer_text(&received->blob), graph, error);
    }
    const ec_graph_summary *size = &received->record.summary;
    size_t bytes = 2 * sizeof(ec_edge) * ((size_t)size->edge_count + size->node_count);
    return ec_reservation_grow(&request->memory, bytes, error) &&
           ec_load_graph(request, &received->record.key, graph, error);
}

/* A job stores its own copy of its start, so that the job it started from may be deleted. */
static bool copy_start(ec_request *request, ec_received_graph *received, ec_error *error) {
    ec_upload *upload = &received->upload;
    ec_graph graph = {0};
    ec_start start = {0};
    bool ok = ec_load_named_partition(request, &(ec_view){0}, upload, error) &&
              load_graph(request, received, &graph, error) &&
              ec_build_start(ec_start_input_of(upload), &graph, &received->record.summary, &start,
                             &upload->warnings, error) &&
              ec_start_encode(&start, &received->start_blob, error);
    ec_arena_free(&start.arena);
    ec_graph_free(&graph);
    return ok;
}

static bool queue_job(ec_request *request, const ec_request_key *key, ec_error *error) {
    ec_received_graph graph = {0};
    bool ok =
        read_submission(request, &graph, error) &&
        ec_options_complete(&graph.upload.options, request->server->settings.job_timeout, error) &&
        ec_check_included_views(request, &graph.record.summary, error) &&
        (!graph.upload.options.start[0] || copy_start(request, &graph, error)) &&
        ec_commit_work(request, error);
    ec_keep_usable_advice(&graph.upload.warnings, graph.upload.option_context);
    ec_submission job = {.graph = &graph.record,
                         .graph_blob = ec_buffer_text(&graph.blob),
                         .options = &graph.upload.options,
                         .warnings = &graph.upload.warnings,
                         .reading = graph.blob.size > 0 ? &graph.upload.reading : NULL,
                         .request_key = key->name,
                         .request_hash = key->name ? key->hash : NULL,
                         .start_blob = ec_buffer_text(&graph.start_blob)};
    ok =
        ok && ec_pool_submit(request->server->pool, &request->access, &job, request->job_id, error);
    if (!ok) {
        ec_keep_usable_choices(&error->choices, graph.upload.option_context);
    }
    ec_received_graph_free(&graph);
    return ok;
}

/* Queues the job, unless an earlier request with the same Idempotency-Key made one. A retry may
 * race with the request that it repeats, so after a failure the key is looked up again. */
static bool submit(ec_request *request, ec_error *error) {
    ec_request_key key;
    ec_error failure;
    bool ok =
        ec_read_request_key(request, &key, error) && ec_find_earlier_job(request, &key, error);
    if (ok && !request->job_id[0] && !queue_job(request, &key, &failure)) {
        ok = ec_commit_work(request, error) && ec_find_earlier_job(request, &key, error);
        if (ok && !request->job_id[0]) {
            *error = failure;
            ok = false;
        }
    }
    if (!ok || !ec_commit_work(request, error)) {
        return false;
    }
    request->submitted = true;
    ec_buffer_free(&request->body);
    /* Release this now, or the job might wait for the memory of its own upload. */
    ec_reservation_release(&request->memory);
    snprintf(request->location, sizeof request->location, "/v1/jobs/%s", request->job_id);
    return begin_waiting(request);
}

bool ec_post_job(ec_request *request, ec_error *error) {
    return take_delivery_parameters(request, error) && ec_continue_with_body(request, submit);
}

bool ec_cancel_job(ec_request *request, ec_error *error) {
    return ec_pool_cancel(request->server->pool, &request->access, request->id, error) &&
           ec_continue_on(request, request->server->read_queue, show_job);
}

bool ec_delete_job(ec_request *request, ec_error *error) {
    return ec_pool_delete(request->server->pool, &request->access, request->id, error) &&
           ec_answer(request, MHD_HTTP_NO_CONTENT, NULL);
}

static void list_job(void *context, const ec_job_record *job) {
    ec_request *request = context;
    ec_separate_item(&request->answer);
    ec_write_job(&request->answer, job, ec_pool_progress(request->server->pool, job->id));
}

bool ec_list_jobs(ec_request *request, ec_error *error) {
    ec_page page = ec_begin_list(request);
    const char *status = NULL;
    const char *graph_id = NULL;
    bool ok = true;
    for (size_t i = 0; ok && i < request->parameter_count; i++) {
        const ec_parameter *parameter = &request->parameters[i];
        if (ec_text_is(parameter->name, "status")) {
            unsigned index = 0;
            ok = ec_parse_choice("status", parameter->value, ec_job_status_names, &index, error);
            status = ec_job_status_names[index];
        } else if (ec_text_is(parameter->name, "graph_id")) {
            graph_id = parameter->value.data;
        } else {
            ok = ec_set_page(&page, parameter, "limit, cursor, status, graph_id", error);
        }
    }
    return ok &&
           ec_store_list_jobs(&request->access, status, graph_id, &page, list_job, request,
                              error) &&
           ec_end_list(request, page);
}
