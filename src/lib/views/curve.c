/* The view `curve`: the modularity of the best spectral cut at each dimension D. */
#include "views/view.h"
#include "views/write.h"

static void write_csv(const ec_result *result, ec_buffer *out) {
    ec_buffer_puts(out, "dimension,modularity,community_count\r\n");
    for (uint32_t i = 0; i < result->point_count; i++) {
        ec_curve_point point = result->points[i];
        ec_buffer_printf(out, "%u,", point.dimension);
        ec_write_number(out, point.modularity);
        ec_buffer_printf(out, ",%u\r\n", point.community_count);
    }
}

static void write_json(const ec_result *result, ec_buffer *out) {
    ec_buffer_puts(out, "{\"points\":[");
    for (uint32_t i = 0; i < result->point_count; i++) {
        ec_curve_point point = result->points[i];
        ec_write_comma(out, i);
        ec_buffer_printf(out, "{\"dimension\":%u,\"modularity\":", point.dimension);
        ec_write_number(out, point.modularity);
        ec_buffer_printf(out, ",\"community_count\":%u,\"objective\":", point.community_count);
        ec_write_number(out, point.objective);
        ec_buffer_puts(out, "}");
    }
    ec_buffer_printf(out, "],\"best_dimension\":%u,\"peak_found\":%s,", result->dimension,
                     result->peak_found ? "true" : "false");
    if (result->dimension_bound > 0) {
        ec_buffer_printf(out, "\"dimension_bound\":%u,", result->dimension_bound);
    }
    if (result->accuracy != EC_SPECTRAL_EXACT) {
        ec_buffer_printf(out, "\"spectral_stage\":\"%s\",", ec_accuracy_names[result->accuracy]);
    }
    ec_buffer_puts(out, "\"eigenvalues\":[");
    for (uint32_t i = 0; i < result->basis_dimension; i++) {
        ec_write_comma(out, i);
        ec_write_number(out, result->eigenvalues[i]);
    }
    ec_buffer_puts(out, "]}");
}

static bool write_curve(const ec_view *view, ec_view_source source, ec_buffer *out,
                        ec_error *error) {
    if (ec_has_format(view, "csv")) {
        write_csv(source.result, out);
    } else {
        write_json(source.result, out);
    }
    return ec_buffer_ok(out, error);
}

const ec_view_type ec_curve_view = {
    .name = "curve",
    .help = "Modularity against the number of eigenvectors",
    .parameters = "format",
    .formats = ec_json_or_csv,
    .write = write_curve,
};
