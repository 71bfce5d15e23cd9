#include "read/upload.h"

#include "read/encoding.h"
#include "read/gzip.h"
#include "read/json_scan.h"
#include "read/multipart.h"
#include "read/reader.h"
#include "read/sniff.h"

#include <stdio.h>

/* A compressed request with a form, and a compressed file in that. */
enum {
    MAX_WRAPPERS = 3
};

static void replace_body(ec_upload *upload, ec_buffer *next) {
    ec_buffer_free(&upload->body);
    upload->body = *next;
}

/* Leaves the file in *text, as UTF-8. */
static bool unwrap(ec_upload *upload, ec_text *text, ec_error *error) {
    *text = ec_buffer_text(&upload->body);
    bool ok = true;
    for (int layer = 0; ok && layer < MAX_WRAPPERS; layer++) {
        if (ec_is_gzip(*text)) {
            ec_buffer plain = {0};
            ok = ec_gunzip(*text, upload->max_size, upload->reservation, &plain, error);
            replace_body(upload, &plain);
            *text = ec_buffer_text(&upload->body);
        } else if (ec_is_multipart(*text)) {
            ok = ec_read_multipart(text, &upload->options, upload->scope, error);
        }
    }
    ec_buffer converted = {0};
    ok = ok && ec_refuse_binary(*text, error) &&
         ec_decode_text(text, &converted, upload->reservation, &upload->warnings, error);
    if (converted.data) {
        replace_body(upload, &converted);
    }
    return ok;
}

static bool account_for_weights(const ec_reader *reader, ec_error *error) {
    ec_options *options = reader->options;
    uint32_t edges = reader->builder->edge_count;
    if (reader->weighted_edges > 0 && reader->weighted_edges < edges) {
        ec_warn(reader->warnings, "missing-weight",
                "%u of the %u edges have no weight, and weigh 1.", edges - reader->weighted_edges,
                edges);
    }
    if (!options->weight[0]) {
        snprintf(options->weight, sizeof options->weight, "%s",
                 reader->weighted_edges > 0 ? reader->weight_used : "none");
    }
    return reader->weighted_edges > 0 || edges == 0 || ec_ignores_weights(options) ||
           EC_FAIL(
               error, EC_INVALID, "unknown-weight",
               "No edge has an attribute or column \"%s\". Check the weight option, or leave it "
               "out.",
               options->weight);
}

bool ec_read_upload(ec_upload *upload, ec_graph *graph, ec_error *error) {
    *graph = (ec_graph){0};
    ec_builder builder = {.reservation = upload->reservation};
    ec_reader reader = {.builder = &builder,
                        .options = &upload->options,
                        .scope = upload->scope,
                        .warnings = &upload->warnings,
                        .weight_used = "weight"};
    bool is_json = false;
    bool ok = unwrap(upload, &reader.text, error) &&
              (ec_text_trim(reader.text).size > 0 ||
               EC_FAIL(error, EC_UNPARSABLE, "empty-body",
                       "The request holds no graph. Send a file, as in curl --data-binary "
                       "@graph.json.")) &&
              ec_sniff_text(reader.text, &is_json, error) &&
              (is_json ? ec_read_json_graph(&reader, error) : ec_read_edge_list(&reader, error)) &&
              account_for_weights(&reader, error);
    ec_buffer_free(&upload->body);
    ok = ok &&
         ec_builder_finish(&builder, upload->options.duplicates, graph, &upload->warnings, error);
    ec_builder_free(&builder);
    return ok;
}

bool ec_read_options_upload(ec_upload *upload, ec_error *error) {
    ec_text text;
    ec_json root;
    if (!unwrap(upload, &text, error)) {
        return false;
    }
    if (ec_text_trim(text).size == 0) {
        return true;
    }
    if (!ec_json_check(text, &root, error)) {
        return false;
    }
    bool fits = ec_json_is_object(root);
    ec_json_cursor member = ec_json_enter(root);
    while (fits && ec_json_next(&member)) {
        fits = ec_text_is(member.key, "\"options\"");
        if (fits &&
            !ec_read_json_options(text, member.value, &upload->options, upload->scope, error)) {
            return false;
        }
    }
    if (!fits) {
        ec_error_set(error, EC_INVALID, "unknown-option",
                     "The body of a job on a stored graph is empty, or {\"options\": {...}}.");
        ec_json_locate(text, member.value.data ? member.value.data : root.data, error);
    }
    return fits;
}
