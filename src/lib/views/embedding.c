#include "views/embedding.h"

#include "views/write.h"

static void write_point(const ec_result *result, size_t leaf, uint32_t dimensions, ec_buffer *out) {
    const float *point = result->coordinates + leaf * result->kept_dimensions;
    for (uint32_t i = 0; i < dimensions; i++) {
        ec_write_comma(out, i);
        ec_write_rounded(out, i < result->kept_dimensions ? point[i] * result->length_unit : 0);
    }
}

bool ec_write_embedding(const ec_view *view, ec_view_source source, ec_buffer *out,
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
