#include "views/view.h"

#include "read/reading.h"

const char *const ec_view_names[] = {"partition", "dendrogram", "curve", "embedding",
                                     "overview",  "levels",     "cover", NULL};

enum {
    DEFAULT_DIMENSIONS = 2
};

static const char *const parameters[] = {
    [EC_VIEW_PARTITION] = "format, k, stage",
    [EC_VIEW_DENDROGRAM] = "format, stage, top",
    [EC_VIEW_CURVE] = "format",
    [EC_VIEW_EMBEDDING] = "format, dimensions",
    [EC_VIEW_OVERVIEW] = "k, stage, top",
    [EC_VIEW_LEVELS] = "stage",
    [EC_VIEW_COVER] = "format, k, stage",
    [EC_VIEW_COMMUNITY] = "k, stage, top",
    [EC_VIEW_COMPARISON] = "k, stage, column, node_id",
};

static bool is_listed(const char *list, ec_text name) {
    bool found = false;
    for (ec_text rest = ec_text_of(list); rest.size > 0;) {
        found |= ec_text_equal(ec_text_trim(ec_text_take(&rest, ',')), name);
    }
    return found;
}

bool ec_view_set(ec_view *view, ec_text name, ec_text value, ec_error *error) {
    static const char *const table_formats[] = {"json", "csv", NULL};
    static const char *const tree_formats[] = {"json", "newick", "tree", NULL};
    static const char *const stages[] = {"refined", "spectral", NULL};
    static const char *const partition_formats[] = {"json", "csv", "graphml", NULL};
    bool is_tree = view->kind == EC_VIEW_DENDROGRAM;
    unsigned index = 0;
    if (!is_listed(parameters[view->kind], name)) {
        return EC_FAIL(error, EC_INVALID, "unknown-option",
                       "\"%.*s\" is not a parameter of this view. Allowed here: %s.",
                       EC_QUOTE(name), parameters[view->kind]);
    }
    if (ec_text_is(name, "format")) {
        const char *const *formats =
            view->kind == EC_VIEW_PARTITION ? partition_formats : table_formats;
        bool ok = ec_parse_choice("format", value, is_tree ? tree_formats : formats, &index, error);
        view->format = !is_tree && index == 2 ? EC_FORMAT_GRAPHML
                                              : (ec_view_format)(index + (is_tree && index > 0));
        return ok;
    }
    if (ec_text_is(name, "stage")) {
        bool ok = ec_parse_choice("stage", value, stages, &index, error);
        view->stage = (ec_stage)index;
        return ok;
    }
    if (ec_text_is(name, "k")) {
        /* A bad k is refused later, when its range is known. */
        uint64_t number = 0;
        view->has_k = true;
        view->k = ec_parse_unsigned(value, UINT32_MAX, &number) ? (uint32_t)number : 0;
        return true;
    }
    if (ec_text_is(name, "column") || ec_text_is(name, "node_id")) {
        char *column = ec_text_is(name, "column") ? view->columns.label : view->columns.node;
        ec_set_name(column, value);
        return column[0] || EC_FAIL(error, EC_INVALID, "invalid-option",
                                    "%.*s must be a column's name or number.", EC_QUOTE(name));
    }
    if (ec_text_is(name, "top")) {
        return ec_parse_bounded("top", value, 1, UINT32_MAX, &view->top, error);
    }
    return ec_parse_bounded("dimensions", value, 1, EC_MAX_DIMENSION, &view->dimensions, error);
}

const char *ec_view_media_type(const ec_view *view) {
    switch (view->format) {
    case EC_FORMAT_CSV:
        return "text/csv; charset=utf-8";
    case EC_FORMAT_GRAPHML:
        return "application/graphml+xml";
    case EC_FORMAT_NEWICK:
        return "text/plain; charset=utf-8";
    default:
        return "application/json";
    }
}

bool ec_merges_for(const ec_dendrogram *tree, const char *name, uint32_t clusters, uint32_t *merges,
                   ec_error *error) {
    uint32_t fewest = tree->leaf_count - tree->merge_count;
    *merges = tree->leaf_count - clusters;
    return (clusters >= fewest && clusters <= tree->leaf_count) ||
           EC_FAIL(error, EC_INVALID, "invalid-option",
                   "%s runs from %u to %u: from the number of components to the number of nodes.",
                   name, fewest, tree->leaf_count);
}

bool ec_view_dimensions(const ec_view *view, const ec_result *result, uint32_t *dimensions,
                        ec_error *error) {
    uint32_t most = EC_MAX(result->basis_dimension, result->kept_dimensions);
    most = EC_MAX(most, DEFAULT_DIMENSIONS);
    *dimensions = view->dimensions ? view->dimensions : DEFAULT_DIMENSIONS;
    return *dimensions <= most ||
           EC_FAIL(error, EC_INVALID, "invalid-option",
                   "dimensions runs from 1 to %u for this job, which went no higher.", most);
}
