/* The first step of each route, and what the handlers share. */
#ifndef EC_HTTP_HANDLERS_H
#define EC_HTTP_HANDLERS_H

#include "http/request.h"

/* The handlers of the routes in routes.c: graphs, jobs, views, and then monitoring and files. */
ec_step ec_post_graph, ec_get_graph, ec_list_graphs, ec_delete_graph;
ec_step ec_post_job, ec_get_job, ec_list_jobs, ec_cancel_job, ec_delete_job;
ec_step ec_get_view, ec_post_view;
ec_step ec_get_health, ec_get_readiness, ec_get_metrics, ec_get_spec, ec_get_page, ec_get_asset;

/* An uploaded graph, ready to store. */
typedef struct {
    ec_upload upload;
    ec_graph_record record;
    ec_buffer blob;       /* the encoded graph */
    ec_buffer start_blob; /* a job's encoded starting partition, if it has one */
} ec_received_graph;

/* Sets an option for each parameter of the query. Fails on one that is unknown or invalid. */
bool ec_set_query_options(const ec_request *request, ec_options *options, unsigned option_context,
                          ec_error *error);

/* Hands the request's body to an upload, whose options the caller has set from the query. Fails if
 * the body is declared to be gzip and is not. */
bool ec_begin_upload(ec_request *request, ec_upload *upload, ec_error *error);

/* Reads the request's body as a graph, and fills its record and blob. The caller frees *received,
 * whatever the outcome. */
bool ec_receive_graph(ec_request *request, ec_received_graph *received, ec_error *error);

/* Frees the upload and the blobs. After a large graph, returns free memory to the system. */
void ec_received_graph_free(ec_received_graph *graph);

/* Sets a page's `limit` or `cursor` from a parameter. Any other name is an error that lists
 * `allowed`. */
bool ec_set_page(ec_page *page, const ec_parameter *parameter, const char *allowed,
                 ec_error *error);

/* Opens a list in the answer, and returns the default page. */
ec_page ec_begin_list(ec_request *request);

/* Writes a comma if the list already has an item. */
void ec_separate_item(ec_buffer *out);

/* Closes the list with the cursor of the next page, and answers with 200. Returns true. */
bool ec_end_list(ec_request *request, ec_page page);

/* Writes a time as a JSON string, or null if it is not set. */
void ec_write_time(ec_buffer *out, int64_t wall_time);

/* Adds "owner" to the object just written, unless the owner is the operator. */
void ec_add_owner(ec_buffer *out, const char *owner);

/* Fails if the request includes a view that a job on this graph cannot have. */
bool ec_check_included_views(const ec_request *request, const ec_graph_summary *graph,
                             ec_error *error);

/* Adds the included views to the job document that is the request's answer. */
ec_step ec_append_views;

#endif
