/* The input is a query, a line end and a body. Options that are accepted survive being stored. */
#include "fuzz.h"

#include "common/documents.h"
#include "detect/estimate.h"
#include "read/upload.h"
#include "views/view_table.h"

static void check_round_trip(const ec_options *options) {
    ec_buffer stored[2] = {{0}};
    ec_options restored;
    ec_error error;
    ec_write_document(&stored[0], ec_options_json(options));
    require(!stored[0].failed && ec_options_from_json(stored[0].data, &restored, &error));
    ec_write_document(&stored[1], ec_options_json(&restored));
    require(ec_text_equal(ec_buffer_text(&stored[0]), ec_buffer_text(&stored[1])));
    ec_graph_summary size = {1000, 5000, 2, 900, 1};
    require(ec_estimate_memory(options, &size, 2) > 0);
    ec_buffer_free(&stored[0]);
    ec_buffer_free(&stored[1]);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    ec_text body = {(const char *)data, size};
    ec_reservation reservation = {0};
    ec_upload upload = {.max_size = 1 << 16,
                        .reservation = &reservation,
                        .option_context = EC_FOR_JOB | EC_FOR_UPLOAD};
    size_t view_count = 1;
    while (ec_view_types[view_count]) {
        view_count++;
    }
    ec_view view = {.type = ec_view_types[size % view_count]};
    ec_error error;
    for (ec_text query = ec_text_take(&body, '\n'); query.size > 0;) {
        ec_text value = ec_text_take(&query, '&');
        ec_text name = ec_text_take(&value, '=');
        if (!ec_view_set(&view, name, value, &error) &&
            !ec_options_set(&upload.options, name, value, upload.option_context, &error)) {
            check_error(&error);
        }
    }
    ec_buffer_append(&upload.body, body.data, body.size);
    if (ec_read_options_upload(&upload, &(ec_graph_summary){0}, &error) &&
        ec_options_complete(&upload.options, 3600, &error)) {
        check_round_trip(&upload.options);
    } else {
        check_error(&error);
    }
    ec_upload_free(&upload);
    return 0;
}
