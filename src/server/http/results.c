#include "http/results.h"

#include "common/documents.h"
#include "views/cut.h"

#include <string.h>

static void copy_record(void *context, const ec_job_record *record) {
    ec_finished_job *job = context;
    job->status = record->status;
    job->graph_key = record->graph_key;
    job->readable = ec_options_from_json(record->options, &job->options, job->error);
}

bool ec_find_finished_job(const ec_request *request, const char *id, ec_finished_job *job,
                          ec_error *error) {
    *job = (ec_finished_job){.error = error};
    if (!ec_store_find_job(&request->access, id, copy_record, job, error) || !job->readable) {
        return false;
    }
    if (job->status != EC_SUCCEEDED) {
        return EC_FAIL(error, EC_CONFLICT, "no-result",
                       "The job's status is %s, so it has no result%s.",
                       ec_job_status_names[job->status], job->status <= EC_RUNNING ? " yet" : "");
    }
    return true;
}

bool ec_load_graph(ec_request *request, const ec_graph_key *key, ec_graph *graph, ec_error *error) {
    *graph = (ec_graph){0};
    ec_reservation for_blob = {.account = request->memory.account,
                               .allowance = request->memory.allowance};
    ec_buffer_budget budget = {.reservation = &for_blob};
    ec_buffer blob = {.budget = &budget};
    bool ok = ec_store_load_graph_blob(request->access.store, key, &blob, error);
    /* The store reports any failed buffer as a lack of memory, and the budget knows the cause. */
    ok = ec_buffer_ok(&blob, error) && ok &&
         ec_reservation_grow(&request->memory, blob.size, error) &&
         ec_graph_decode(ec_buffer_text(&blob), graph, error);
    ec_buffer_free(&blob);
    ec_reservation_release(&for_blob);
    return ok;
}

bool ec_load_finished_job(ec_request *request, const char *id, ec_finished_job *job,
                          ec_error *error) {
    const ec_access *access = &request->access;
    ec_graph_record record;
    ec_buffer blob = {0};
    bool ok = ec_find_finished_job(request, id, job, error) &&
              ec_store_read_graph(access->store, &job->graph_key, &record, error) &&
              ec_reservation_grow(&request->memory, ec_basic_view_memory(&record.summary), error) &&
              ec_load_graph(request, &job->graph_key, &job->graph, error) &&
              ec_store_load_result(access, id, &blob, error) &&
              ec_result_decode(ec_buffer_text(&blob), job->graph.node_count, &job->result, error);
    ec_buffer_free(&blob);
    return ok;
}

void ec_unload_job(ec_finished_job *job) {
    ec_result_free(&job->result);
    ec_graph_free(&job->graph);
}

bool ec_load_named_partition(ec_request *request, const ec_view *cut, ec_upload *upload,
                             ec_error *error) {
    const char *id = upload->options.start;
    if (!id[0] || strcmp(id, EC_OWN_START) == 0) {
        return true;
    }
    ec_finished_job job;
    bool ok = ec_load_finished_job(request, id, &job, error) &&
              ec_add_partition(cut, ec_source_of(&job), &upload->membership, error);
    ec_unload_job(&job);
    /* A 404 would say that the route's own job or graph is missing. */
    if (!ok && error->kind == EC_NOT_FOUND) {
        error->kind = EC_INVALID;
    }
    return ok;
}
