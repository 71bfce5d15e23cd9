#include "read/upload.h"

#include "read/doubts.h"
#include "read/edges.h"
#include "read/foreign.h"
#include "read/formats.h"
#include "read/json/options.h"
#include "read/json/scan.h"
#include "read/nodes.h"
#include "read/transport/encoding.h"
#include "read/transport/gzip.h"
#include "read/transport/multipart.h"

#include <string.h>

/* A compressed request with a form, and a compressed file in that. */
enum {
    MAX_WRAPPERS = 3
};

static void replace_body(ec_upload *upload, ec_buffer *next) {
    ec_buffer_free(&upload->body);
    upload->body = *next;
}

/* While the text that the option points into is still there. */
static bool take_membership(ec_upload *upload, ec_error *error) {
    ec_text text = upload->options.membership;
    ec_text ids = upload->options.fixed_ids;
    ec_json value;
    upload->options.membership = upload->options.fixed_ids = (ec_text){0};
    upload->membership.ids.reservation = upload->membership.names.reservation = upload->reservation;
    upload->fixed.reservation = upload->reservation;
    if (ids.data) {
        upload->lists_fixed = true;
        if (!ec_json_check(ids, &value, error) ||
            !ec_read_json_ids(ids, value, &upload->fixed, error)) {
            return false;
        }
    }
    return !text.data || (ec_json_check(text, &value, error) &&
                          ec_read_json_membership(text, value, &upload->membership, error));
}

/* Leaves the file in *text, as UTF-8. */
static bool unwrap(ec_upload *upload, ec_text *text, ec_error *error) {
    *text = ec_buffer_text(&upload->body);
    bool ok = take_membership(upload, error);
    for (int layer = 0; ok && layer < MAX_WRAPPERS; layer++) {
        if (ec_is_gzip(*text)) {
            ec_buffer plain = {0};
            ok = ec_gunzip(*text, upload->max_size, upload->reservation, &plain, error);
            replace_body(upload, &plain);
            *text = ec_buffer_text(&upload->body);
        } else if (ec_is_multipart(*text)) {
            ok = ec_read_multipart(text, &upload->options, upload->scope, error) &&
                 take_membership(upload, error);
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

static void keep_first_edges(const ec_builder *builder, ec_reading *reading) {
    reading->first_edge_count = EC_MIN(builder->edge_count, EC_FIRST_EDGES);
    for (size_t i = 0; i < reading->first_edge_count; i++) {
        ec_edge edge = ec_builder_edges(builder)[i];
        reading->first_edges[i].weight = edge.weight;
        for (size_t side = 0; side < 2; side++) {
            ec_text id = ec_builder_node_id(builder, side ? edge.target : edge.source);
            memcpy(reading->first_edges[i].ends[side].bytes, id.data, id.size);
            reading->first_edges[i].ends[side].size = id.size;
        }
    }
}

static void locate_fault(const ec_reader *reader, ec_error *error) {
    if (!reader->place || error->line > 0 ||
        (error->kind != EC_INVALID && error->kind != EC_UNPARSABLE)) {
        return;
    }
    if (reader->is_json) {
        ec_json_locate(reader->text, reader->place, error);
        /* JSON Lines were given an opening bracket. */
        error->column -= reader->rewritten.data && error->line == 1 && error->column > 1;
    } else {
        ec_text_locate(reader->text, (size_t)(reader->place - reader->text.data), &error->line,
                       &error->column);
    }
}

static bool read_text(ec_reader *reader, ec_error *error) {
    if (ec_text_trim(reader->text).size == 0) {
        return EC_FAIL(
            error, EC_UNPARSABLE, "empty-body",
            "The request holds no graph. Send a file, as in curl --data-binary @graph.json.");
    }
    if (!ec_read_any_format(reader, error) || !ec_finish_edges(reader, error) ||
        !ec_finish_nodes(reader, error) || !ec_doubt_reading(reader, error)) {
        locate_fault(reader, error);
        return false;
    }
    ec_options *settled = &reader->reading->settled;
    settled->directed = reader->builder->is_directed = reader->options->directed;
    settled->negative = reader->options->negative;
    settled->duplicates = reader->options->duplicates;
    memcpy(reader->options->weight, settled->weight, sizeof settled->weight);
    keep_first_edges(reader->builder, reader->reading);
    return true;
}

bool ec_read_upload(ec_upload *upload, ec_graph *graph, ec_error *error) {
    *graph = (ec_graph){0};
    ec_builder builder = {.reservation = upload->reservation, .thread_pool = upload->thread_pool};
    ec_reader reader = {.builder = &builder,
                        .options = &upload->options,
                        .scope = upload->scope,
                        .warnings = &upload->warnings,
                        .reading = &upload->reading};
    bool ok = unwrap(upload, &reader.text, error) && read_text(&reader, error) &&
              take_membership(upload, error);
    uint32_t listed = builder.edge_count;
    ec_reader_free(&reader);
    ec_buffer_free(&upload->body);
    ok = ok &&
         ec_builder_finish(&builder, upload->options.duplicates, graph, &upload->warnings, error);
    if (ok) {
        ec_doubt_folding(&reader, listed, graph->edge_count);
    }
    ec_builder_free(&builder);
    return ok;
}

static bool is_json(ec_text text) {
    return ec_text_starts_any_case(ec_text_trim(text), "{") ||
           ec_text_starts_any_case(ec_text_trim(text), "[");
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
    if (upload->options.fixed && !upload->options.start[0] && !is_json(text)) {
        return ec_options_set(&upload->options, ec_text_of("start"), ec_text_of(EC_OWN_START),
                              EC_FOR_JOB, error) &&
               ec_read_table_membership(text, &upload->membership, &upload->warnings, error);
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
    return fits && take_membership(upload, error);
}

bool ec_read_partition_upload(ec_upload *upload, ec_error *error) {
    ec_text text;
    ec_json root;
    if (!unwrap(upload, &text, error)) {
        return false;
    }
    if (!is_json(text)) {
        return ec_read_table_membership(text, &upload->membership, &upload->warnings, error);
    }
    if (!ec_json_check(text, &root, error)) {
        return false;
    }
    ec_json job = ec_json_member(root, "job");
    ec_json membership = ec_json_member(root, "membership");
    if (!job.data == !membership.data || (job.data && !ec_json_is_string(job))) {
        return EC_FAIL(error, EC_INVALID, "invalid-membership",
                       "Send {\"job\": id}, or {\"membership\": {node: label}}, or a CSV file of "
                       "node and label.");
    }
    return job.data ? ec_options_set(&upload->options, ec_text_of("start"), ec_json_raw(job),
                                     EC_FOR_JOB, error)
                    : ec_read_json_membership(text, membership, &upload->membership, error);
}
