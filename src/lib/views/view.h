/* What a client can ask to see of a result: the kinds of view and their parameters. */
#ifndef EC_VIEWS_VIEW_H
#define EC_VIEWS_VIEW_H

#include "detect/result.h"
#include "read/membership.h"

typedef enum {
    EC_VIEW_PARTITION,
    EC_VIEW_DENDROGRAM,
    EC_VIEW_CURVE,
    EC_VIEW_EMBEDDING,
    EC_VIEW_OVERVIEW,
    EC_VIEW_LEVELS,
    EC_VIEW_COVER,
    EC_VIEW_COUNT, /* of those that a job links to and can include */
    EC_VIEW_COMMUNITY = EC_VIEW_COUNT,
    EC_VIEW_COMPARISON
} ec_view_kind;

typedef enum {
    EC_FORMAT_JSON,
    EC_FORMAT_CSV,
    EC_FORMAT_NEWICK,
    EC_FORMAT_TREE,
    EC_FORMAT_GRAPHML
} ec_view_format;

/* Deeper nesting overflows the stack of common JSON parsers. */
enum {
    EC_MAX_TREE_DEPTH = 400
};

extern const char *const ec_view_names[EC_VIEW_COUNT + 1];

/* Zeroed but for its kind, it asks for the plain view. */
typedef struct {
    ec_view_kind kind;
    ec_view_format format;
    ec_stage stage;
    bool has_k;
    uint32_t k;
    uint32_t top;
    uint32_t dimensions;
    uint32_t community;
    ec_label_columns columns; /* of the table to compare with */
} ec_view;

typedef struct {
    const ec_graph *graph;
    const ec_result *result;
    const ec_options *options; /* the job's */
} ec_view_source;

/* Sets a parameter from the query string, if this kind of view has it. */
bool ec_view_set(ec_view *view, ec_text name, ec_text value, ec_error *error);
const char *ec_view_media_type(const ec_view *view);

/* The coordinates that the view shows; fails if the job never had so many. */
bool ec_view_dimensions(const ec_view *view, const ec_result *result, uint32_t *dimensions,
                        ec_error *error);

typedef bool ec_view_writer(const ec_view *view, ec_view_source source, ec_buffer *out,
                            ec_error *error);

/* The merges that leave so many clusters. The error gives the range of the parameter `name`. */
bool ec_merges_for(const ec_dendrogram *tree, const char *name, uint32_t clusters, uint32_t *merges,
                   ec_error *error);

static inline ec_text ec_leaf_id(ec_view_source source, uint32_t leaf) {
    return ec_graph_node_id(source.graph, source.result->graph_node[leaf]);
}

#endif
