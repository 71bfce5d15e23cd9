/* A view is one way to show a job's result, such as the partition or the dendrogram. Each view has
 * a file that defines its ec_view_type, and a row in view_table.c. */
#ifndef EC_VIEWS_VIEW_H
#define EC_VIEWS_VIEW_H

#include "detect/result.h"
#include "linkage/spectral_stage.h"
#include "read/membership.h"

typedef struct ec_view_type ec_view_type;

/* A request for a view. With only its type set, it asks for the view's defaults. */
typedef struct {
    const ec_view_type *type;
    unsigned format; /* an index into type->formats */
    ec_stage stage;
    bool has_k;
    uint32_t k;
    bool has_other_k; /* which cuts the job that the labels come from */
    uint32_t other_k;
    uint32_t top;        /* 0 for all */
    uint32_t dimensions; /* 0 for the default */
    uint32_t community;  /* if the type takes a number */

    /* If the type takes labels: their table's columns, the labels, and the warnings that reading
     * them gave. */
    ec_label_columns columns;
    const ec_membership *labels;
    const ec_warnings *label_warnings;
} ec_view;

/* The finished job that a view shows. */
typedef struct {
    const ec_graph *graph;
    const ec_result *result;
    const ec_options *options;
    /* Where eigenvectors that the result does not keep are loaded from. If it is NULL, they are
     * computed again. */
    const ec_basis_cache *cache;
} ec_view_source;

typedef struct {
    const char *name; /* the value of the parameter `format` */
    const char *media_type;
} ec_view_format;

#define EC_JSON_TYPE "application/json"
#define EC_CSV_TYPE "text/csv; charset=utf-8"

extern const ec_view_format ec_json_only[];
extern const ec_view_format ec_json_or_csv[];

struct ec_view_type {
    const char *name; /* its segment of the route, and its member in a job's `links` */
    const char *help;
    const char *parameters;        /* names from ec_view_parameters, separated by commas */
    const ec_view_format *formats; /* the default first; ends with one that has no name */
    bool takes_number;             /* its route ends in a community's number */
    bool takes_labels;             /* it is a POST, whose body is another partition */

    /* Appends the view to `out`. A failed append need not be checked. */
    bool (*write)(const ec_view *view, ec_view_source source, ec_buffer *out, ec_error *error);

    /* Optional. An upper estimate of the bytes that writing needs beyond ec_basic_view_memory. */
    size_t (*estimate_memory)(const ec_view *view, ec_view_source source);

    /* Optional. Fails if no job on such a graph can have this view, so that a request for it can be
     * refused before the job runs. */
    bool (*check_graph)(const ec_graph_summary *graph, ec_error *error);
};

/* Whether the view needs nothing but the job, so that a job can link to it and include it. */
static inline bool ec_is_linked_view(const ec_view_type *type) {
    return !type->takes_number && !type->takes_labels;
}

typedef struct {
    const char *name;
    bool (*set)(ec_view *view, ec_text value, ec_error *error);
    const char *values; /* for the command's help, as `help` is */
    const char *help;
} ec_view_parameter;

/* Every parameter that some view takes. Ends with a row that has no name. */
extern const ec_view_parameter ec_view_parameters[];

/* Sets a parameter by name. Fails if the view has no such parameter, or the value is bad. */
bool ec_view_set(ec_view *view, ec_text name, ec_text value, ec_error *error);

/* Sets the community of a view that takes a number. Anything but a number names no community. */
void ec_view_set_community(ec_view *view, ec_text number);

static inline const ec_view_format *ec_format_of(const ec_view *view) {
    return &view->type->formats[view->format];
}

static inline bool ec_has_format(const ec_view *view, const char *name) {
    return ec_text_is(ec_text_of(ec_format_of(view)->name), name);
}

/* An upper estimate of the bytes that any view needs, with the graph and the result loaded. It
 * leaves out the ids and the view's own text, which are charged by their real size. */
size_t ec_basic_view_memory(const ec_graph_summary *graph);

/* Reserves the memory that the view needs beyond that, and appends the view to `out`. */
bool ec_write_view(const ec_view *view, ec_view_source source, ec_reservation *memory,
                   ec_buffer *out, ec_error *error);

/* The id of the node that is this leaf of the result's dendrograms. */
static inline ec_text ec_leaf_id(ec_view_source source, uint32_t leaf) {
    return ec_graph_node_id(source.graph, source.result->graph_node[leaf]);
}

#endif
