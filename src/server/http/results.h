/* Loads a finished job's graph and result, and charges their memory to the request. */
#ifndef EC_HTTP_RESULTS_H
#define EC_HTTP_RESULTS_H

#include "http/request.h"

typedef struct {
    ec_job_status status;
    ec_graph_key graph_key;
    ec_options options;
    bool readable;   /* the stored options could be parsed */
    ec_error *error; /* where the store's callback reports that they could not */
    ec_graph graph;
    ec_result result;
} ec_finished_job;

/* Reads a job's status and options, but neither its graph nor its result. Fails unless the job
 * succeeded. */
bool ec_find_finished_job(const ec_request *request, const char *id, ec_finished_job *job,
                          ec_error *error);

/* Loads a job with its graph and result. Fails unless it succeeded. The caller calls ec_unload_job,
 * whatever the outcome. */
bool ec_load_finished_job(ec_request *request, const char *id, ec_finished_job *job,
                          ec_error *error);

/* Returns a loaded job as the source of a view, with no cache of eigenvectors. */
static inline ec_view_source ec_source_of(const ec_finished_job *job) {
    return (ec_view_source){.graph = &job->graph, .result = &job->result, .options = &job->options};
}

/* Frees the job's graph and result. */
void ec_unload_job(ec_finished_job *job);

/* Fills the upload's membership from the job that options.start names, if it names one. `cut` says
 * which of that job's cuts. */
bool ec_load_named_partition(ec_request *request, const ec_view *cut, ec_upload *upload,
                             ec_error *error);

/* Loads a stored graph. The caller has reserved memory by its counts of nodes and edges, and this
 * adds what those do not show, such as long ids. The caller frees *graph, whatever the outcome. */
bool ec_load_graph(ec_request *request, const ec_graph_key *key, ec_graph *graph, ec_error *error);

#endif
