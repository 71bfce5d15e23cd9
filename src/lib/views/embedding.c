/* The view `embedding`: each node's coordinates in the space of the eigenvectors. */
#include "detect/rebuilt_network.h"
#include "views/view.h"
#include "views/write.h"

enum {
    DEFAULT_DIMENSIONS = 2,
    BYTES_PER_COORDINATE = 28 /* for the estimate of memory */
};

static uint32_t max_dimensions(const ec_result *result) {
    uint32_t computed = EC_MAX(result->basis_dimension, result->kept_dimensions);
    return EC_MAX(computed, DEFAULT_DIMENSIONS);
}

/* Writes a leaf's coordinates, separated by commas. Those that the result lacks are written as
 * 0. */
static void write_point(const ec_result *result, size_t leaf, uint32_t dimensions, ec_buffer *out) {
    const float *point = result->coordinates + leaf * result->kept_dimensions;
    for (uint32_t i = 0; i < dimensions; i++) {
        ec_write_comma(out, i);
        ec_write_rounded(out, i < result->kept_dimensions ? point[i] * result->length_unit : 0);
    }
}

static void write_csv(ec_view_source source, uint32_t dimensions, ec_buffer *out) {
    ec_buffer_puts(out, "node");
    for (uint32_t i = 1; i <= dimensions; i++) {
        ec_buffer_printf(out, ",x%u", i);
    }
    for (uint32_t leaf = 0; leaf < source.result->leaf_count; leaf++) {
        ec_buffer_puts(out, "\r\n");
        ec_write_csv_cell(out, ec_leaf_id(source, leaf));
        ec_buffer_puts(out, ",");
        write_point(source.result, leaf, dimensions, out);
    }
    ec_buffer_puts(out, "\r\n");
}

static void write_json(ec_view_source source, uint32_t dimensions, ec_buffer *out) {
    ec_buffer_printf(out, "{\"dimensions\":%u,\"coordinates\":{", dimensions);
    for (uint32_t leaf = 0; leaf < source.result->leaf_count; leaf++) {
        ec_buffer_puts(out, leaf > 0 ? "]," : "");
        ec_write_json_string(out, ec_leaf_id(source, leaf));
        ec_buffer_puts(out, ":[");
        write_point(source.result, leaf, dimensions, out);
    }
    ec_buffer_puts(out, "]}}");
}

/* The result keeps only the first few coordinates. More come from the eigenbasis. */
static bool write_embedding(const ec_view *view, ec_view_source source, ec_buffer *out,
                            ec_error *error) {
    uint32_t dimensions = view->dimensions ? view->dimensions : DEFAULT_DIMENSIONS;
    if (dimensions > max_dimensions(source.result)) {
        return EC_FAIL(error, EC_INVALID, "invalid-option",
                       "dimensions runs from 1 to %u for this job, which went no higher.",
                       max_dimensions(source.result));
    }
    ec_result extended = *source.result;
    extended.arena = (ec_arena){0};
    source.result = &extended;
    bool ok = dimensions <= EC_KEPT_DIMENSIONS ||
              ec_load_coordinates(source.graph, source.options, source.cache, dimensions, &extended,
                                  error);
    if (ok && ec_has_format(view, "csv")) {
        write_csv(source, dimensions, out);
    } else if (ok) {
        write_json(source, dimensions, out);
    }
    ec_arena_free(&extended.arena);
    return ok;
}

static size_t estimate_memory(const ec_view *view, ec_view_source source) {
    if (view->dimensions <= EC_KEPT_DIMENSIONS ||
        view->dimensions > max_dimensions(source.result)) {
        return 0;
    }
    return ec_rebuilt_network_memory(source.graph) +
           (size_t)source.graph->node_count * view->dimensions * BYTES_PER_COORDINATE;
}

const ec_view_type ec_embedding_view = {
    .name = "embedding",
    .help = "Each node's coordinates",
    .parameters = "format, dimensions",
    .formats = ec_json_or_csv,
    .write = write_embedding,
    .estimate_memory = estimate_memory,
};
