#include "views/view.h"

#include "views/write.h"

const char *const ec_view_names[] = {"partition", "dendrogram", "curve", "embedding", NULL};

enum {
    DEFAULT_DIMENSIONS = 2
};

static const char *const parameters[] = {
    [EC_VIEW_PARTITION] = "format, k, stage",
    [EC_VIEW_DENDROGRAM] = "format, stage, top",
    [EC_VIEW_CURVE] = "format",
    [EC_VIEW_EMBEDDING] = "format, dimensions",
};

bool ec_view_set(ec_view *view, ec_text name, ec_text value, ec_error *error) {
    static const char *const table_formats[] = {"json", "csv", NULL};
    static const char *const tree_formats[] = {"json", "newick", "tree", NULL};
    static const char *const stages[] = {"refined", "spectral", NULL};
    bool is_tree = view->kind == EC_VIEW_DENDROGRAM;
    unsigned index = 0;
    if (ec_text_is(name, "format")) {
        bool ok =
            ec_parse_choice("format", value, is_tree ? tree_formats : table_formats, &index, error);
        view->format = (ec_view_format)(index + (is_tree && index > 0));
        return ok;
    }
    if (ec_text_is(name, "stage") && (is_tree || view->kind == EC_VIEW_PARTITION)) {
        bool ok = ec_parse_choice("stage", value, stages, &index, error);
        view->stage = (ec_stage)index;
        return ok;
    }
    if (ec_text_is(name, "k") && view->kind == EC_VIEW_PARTITION) {
        /* A bad k is refused later, when its range is known. */
        uint64_t number = 0;
        view->has_k = true;
        view->k = ec_parse_unsigned(value, UINT32_MAX, &number) ? (uint32_t)number : 0;
        return true;
    }
    if (ec_text_is(name, "top") && is_tree) {
        return ec_parse_bounded("top", value, 1, UINT32_MAX, &view->top, error);
    }
    if (ec_text_is(name, "dimensions") && view->kind == EC_VIEW_EMBEDDING) {
        return ec_parse_bounded("dimensions", value, 1, EC_MAX_DIMENSION, &view->dimensions, error);
    }
    return EC_FAIL(error, EC_INVALID, "unknown-option",
                   "\"%.*s\" is not a parameter of the %s. Allowed here: %s.", EC_QUOTE(name),
                   ec_view_names[view->kind], parameters[view->kind]);
}

const char *ec_view_media_type(const ec_view *view) {
    switch (view->format) {
    case EC_FORMAT_CSV:
        return "text/csv; charset=utf-8";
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

static void write_curve(const ec_view *view, const ec_result *result, ec_buffer *out) {
    bool csv = view->format == EC_FORMAT_CSV;
    ec_buffer_puts(out, csv ? "dimension,modularity,community_count\r\n" : "{\"points\":[");
    for (uint32_t i = 0; i < result->point_count; i++) {
        ec_curve_point point = result->points[i];
        ec_write_comma(out, csv ? 0 : i);
        ec_buffer_printf(out, csv ? "%u," : "{\"dimension\":%u,\"modularity\":", point.dimension);
        ec_write_number(out, point.modularity);
        ec_buffer_printf(
            out, csv ? ",%u\r\n" : ",\"community_count\":%u,\"objective\":", point.community_count);
        if (!csv) {
            ec_write_number(out, point.objective);
            ec_buffer_puts(out, "}");
        }
    }
    if (csv) {
        return;
    }
    ec_buffer_printf(out, "],\"best_dimension\":%u,\"peak_found\":%s,\"eigenvalues\":[",
                     result->dimension, result->peak_found ? "true" : "false");
    for (uint32_t i = 0; i < result->basis_dimension; i++) {
        ec_write_comma(out, i);
        ec_write_number(out, result->eigenvalues[i]);
    }
    ec_buffer_puts(out, "]}");
}

static void write_point(const ec_result *result, size_t leaf, uint32_t dimensions, ec_buffer *out) {
    const float *point = result->coordinates + leaf * result->kept_dimensions;
    for (uint32_t i = 0; i < dimensions; i++) {
        ec_write_comma(out, i);
        ec_write_rounded(out, i < result->kept_dimensions ? point[i] * result->length_unit : 0);
    }
}

static bool write_embedding(const ec_view *view, ec_view_source source, ec_buffer *out,
                            ec_error *error) {
    uint32_t dimensions = 0;
    if (!ec_view_dimensions(view, source.result, &dimensions, error)) {
        return false;
    }
    bool csv = view->format == EC_FORMAT_CSV;
    if (csv) {
        ec_buffer_puts(out, "node");
        for (uint32_t i = 1; i <= dimensions; i++) {
            ec_buffer_printf(out, ",x%u", i);
        }
    } else {
        ec_buffer_printf(out, "{\"dimensions\":%u,\"coordinates\":{", dimensions);
    }
    for (uint32_t leaf = 0; leaf < source.result->leaf_count; leaf++) {
        ec_buffer_puts(out, csv ? "\r\n" : leaf > 0 ? "]," : "");
        (csv ? ec_write_csv_cell : ec_write_json_string)(out, ec_leaf_id(source, leaf));
        ec_buffer_puts(out, csv ? "," : ":[");
        write_point(source.result, leaf, dimensions, out);
    }
    ec_buffer_puts(out, csv ? "\r\n" : "]}}");
    return true;
}

bool ec_write_view(const ec_view *view, ec_view_source source, ec_buffer *out, ec_error *error) {
    bool ok = true;
    switch (view->kind) {
    case EC_VIEW_PARTITION:
        ok = ec_write_partition(view, source, out, error);
        break;
    case EC_VIEW_DENDROGRAM:
        ok = ec_write_dendrogram(view, source, out, error);
        break;
    case EC_VIEW_CURVE:
        write_curve(view, source.result, out);
        break;
    default:
        ok = write_embedding(view, source, out, error);
    }
    return ok && ec_buffer_ok(out, error);
}

void ec_write_graph_data(const ec_graph *graph, ec_buffer *out) {
    ec_buffer_puts(out, "{\"nodes\":[");
    for (uint32_t node = 0; node < graph->node_count; node++) {
        ec_write_comma(out, node);
        ec_buffer_puts(out, "{\"id\":");
        ec_write_json_string(out, ec_graph_node_id(graph, node));
        ec_buffer_puts(out, "}");
    }
    ec_buffer_puts(out, "],\"edges\":[");
    for (uint32_t i = 0; i < graph->edge_count; i++) {
        ec_write_comma(out, i);
        ec_buffer_puts(out, "{\"source\":");
        ec_write_json_string(out, ec_graph_node_id(graph, graph->edges[i].source));
        ec_buffer_puts(out, ",\"target\":");
        ec_write_json_string(out, ec_graph_node_id(graph, graph->edges[i].target));
        ec_buffer_puts(out, ",\"weight\":");
        ec_write_number(out, graph->edges[i].weight);
        ec_buffer_puts(out, "}");
    }
    ec_buffer_puts(out, "]}");
}
