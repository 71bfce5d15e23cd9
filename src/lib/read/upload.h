/* From the bytes of a request's body to a graph, whatever their wrapping, encoding and format. */
#ifndef EC_READ_UPLOAD_H
#define EC_READ_UPLOAD_H

#include "read/membership.h"
#include "read/reading.h"

typedef struct {
    ec_buffer body; /* consumed by reading */
    size_t max_size;
    ec_reservation *reservation;
    unsigned option_context; /* of the options that the body may hold */
    ec_options options;      /* those already set win over the body's */
    ec_warnings warnings;
    ec_reading reading;
    ec_thread_pool *thread_pool;    /* or NULL */
    ec_membership membership;       /* to start from, or to compare with */
    ec_label_columns label_columns; /* if that is a table */
    ec_builder fixed;               /* their ids, if the next is set */
    bool lists_fixed;
} ec_upload;

/* Afterwards options.weight names what was used. The caller frees *graph, whatever the outcome. */
bool ec_read_upload(ec_upload *upload, ec_graph *graph, ec_error *error);

/* For a body that holds options alone: nothing, a form, or {"options": {...}}. With fixed, it may
 * be a table of labels to start from. */
bool ec_read_options_upload(ec_upload *upload, ec_error *error);

/* For a body with a partition: a table, {"membership": {...}}, or {"job": id}, whose id goes to
 * options.start. */
bool ec_read_partition_upload(ec_upload *upload, ec_error *error);

/* Frees the body, if it was not read, and the labels. */
void ec_upload_free(ec_upload *upload);

#endif
