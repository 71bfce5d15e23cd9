/* Loads a job's result for a request, within the request's memory. */
#ifndef EC_HTTP_RESULTS_H
#define EC_HTTP_RESULTS_H

#include "http/request.h"

typedef struct {
    ec_job_status status;
    ec_graph_key graph_key;
    ec_options options;
    bool readable;
    ec_error *error;
    ec_graph graph;
    ec_result result;
} ec_finished_job;

/* Fails unless the job succeeded. Loads neither the graph nor the result. */
bool ec_find_finished_job(const ec_request *request, const char *id, ec_finished_job *job,
                          ec_error *error);

/* The caller unloads the job, whatever the outcome. */
bool ec_load_finished_job(ec_request *request, const char *id, ec_finished_job *job,
                          ec_error *error);
static inline ec_view_source ec_source_of(const ec_finished_job *job) {
    return (ec_view_source){.graph = &job->graph, .result = &job->result, .options = &job->options};
}

void ec_unload_job(ec_finished_job *job);

/* Fills the upload's membership from the job that options.start names, if it names one. */
bool ec_load_named_partition(ec_request *request, ec_upload *upload, ec_error *error);

#endif
