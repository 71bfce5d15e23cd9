/* From the bytes of a request's body to a graph, whatever their wrapping, encoding and format. */
#ifndef EC_READ_UPLOAD_H
#define EC_READ_UPLOAD_H

#include "read/membership.h"
#include "read/reading.h"
#include "read/transport/files.h"

typedef struct {
    /* The caller sets these. */
    ec_buffer body;        /* reading frees it as early as it can */
    const ec_files *files; /* if set, these borrowed files are read in the place of the body */
    size_t max_size;       /* of what each layer of compression or archive unpacks to */
    ec_reservation *reservation;
    ec_thread_pool *thread_pool;    /* or NULL */
    unsigned option_context;        /* which options the body may hold */
    ec_options options;             /* the body's are added, and those already set win */
    ec_label_columns label_columns; /* for a body that is a table of labels */

    /* Reading fills these. */
    ec_warnings warnings;
    ec_reading reading;
    ec_membership membership; /* the labels to start from, or to compare with */
    bool lists_fixed;         /* whether the option `fixed` is a list */
    ec_builder fixed;         /* the ids of that list */
} ec_upload;

/* Reads a graph. Afterwards options.weight names the weights that were used. The caller frees
 * *graph, whatever the outcome. */
bool ec_read_upload(ec_upload *upload, ec_graph *graph, ec_error *error);

/* Edges that a library caller holds in memory, between the nodes 0 to node_count - 1. */
typedef struct {
    size_t node_count;
    size_t edge_count;
    const void *edges;
    ec_edge (*edge_at)(const void *edges, size_t index);
} ec_edge_array;

/* Makes a graph of the array, under the rules for weights, loops and direction that files follow.
 * Fails on an option that only a file has a use for. The caller frees *graph, whatever the outcome.
 */
bool ec_read_edge_array(ec_upload *upload, const ec_edge_array *array, ec_graph *graph,
                        ec_error *error);

/* Reads the body of a job on a stored graph, which holds only options: nothing, a form, or
 * {"options": {...}}. With `fixed`, it may also be a table of labels to start from. The JSON object
 * may be an earlier job's, so options for reading a file are accepted there and dropped. Fails if
 * one of them contradicts `graph`. */
bool ec_read_options_upload(ec_upload *upload, const ec_graph_summary *graph, ec_error *error);

/* Reads a body that holds a partition: a table, {"membership": {...}}, or {"job": id}. A job's id
 * goes to options.start. */
bool ec_read_partition_upload(ec_upload *upload, ec_error *error);

/* Parses options.start_json into `membership`, and options.fixed_json into `fixed`. It must be
 * called while the text that they point into is still there. The readers above do so themselves. */
bool ec_read_json_labels(ec_upload *upload, ec_error *error);

/* Clears the pointers to what the caller lent, for an upload that is kept after reading. */
void ec_upload_forget_caller(ec_upload *upload);

/* Frees the body, if it was not read, and the labels. */
void ec_upload_free(ec_upload *upload);

#endif
