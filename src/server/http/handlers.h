/* The first step of each route, and what the handlers share. */
#ifndef EC_HTTP_HANDLERS_H
#define EC_HTTP_HANDLERS_H

#include "http/request.h"

ec_step ec_post_graph, ec_get_graph, ec_list_graphs, ec_delete_graph;
ec_step ec_post_job, ec_get_job, ec_list_jobs, ec_cancel_job, ec_delete_job;
ec_step ec_get_view, ec_post_view;
ec_step ec_get_health, ec_get_readiness, ec_get_metrics, ec_get_spec, ec_get_page, ec_get_asset;

/* An uploaded graph, ready to store. */
typedef struct {
    ec_upload upload;
    ec_graph_record record;
    ec_buffer blob;
    ec_buffer start_blob;
} ec_received_graph;

bool ec_set_query_options(const ec_request *request, ec_options *options, unsigned option_context,
                          ec_error *error);

/* Hands the request's body to an upload, whose options the caller has set from the query. */
bool ec_begin_upload(ec_request *request, ec_upload *upload, ec_error *error);
bool ec_receive_graph(ec_request *request, ec_received_graph *graph, ec_error *error);
void ec_received_graph_free(ec_received_graph *graph);
ec_request_queue *ec_queue_for_body(const ec_request *request);

/* Takes `limit` and `cursor`; any other name is an error that lists `allowed`. */
bool ec_set_page(ec_page *page, const ec_parameter *parameter, const char *allowed,
                 ec_error *error);
ec_page ec_begin_list(ec_request *request);
void ec_separate_item(ec_buffer *out);
bool ec_end_list(ec_request *request, ec_page page);

void ec_write_time(ec_buffer *out, int64_t wall_time);

/* Adds a member to the object just written, unless the owner is the operator. */
void ec_add_owner(ec_buffer *out, const char *owner);

/* Fails if the request includes a view that a job on this graph cannot have. */
bool ec_check_included_views(const ec_request *request, const ec_graph_summary *graph,
                             ec_error *error);

/* Adds the included views to the job document that is the request's answer. */
ec_step ec_append_views;

#endif
