#include "read/upload.h"

#include "read/bundle.h"
#include "read/checks/doubts.h"
#include "read/edges.h"
#include "read/json/options.h"
#include "read/json/scan.h"
#include "read/nodes.h"
#include "read/transport/unwrap.h"
#include "read/vocabulary.h"

#include <string.h>

/* The options that apply to an array of edges, in the form that ec_name_is_one_of takes. */
#define ARRAY_OPTIONS " directed negative duplicates selfloops weighttype "

bool ec_read_json_labels(ec_upload *upload, ec_error *error) {
    ec_text text = upload->options.start_json;
    ec_text ids = upload->options.fixed_json;
    ec_json value;
    upload->options.start_json = upload->options.fixed_json = (ec_text){0};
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

/* Unpacks the upload's body or files into opened->files. JSON labels are parsed both before and
 * after, because a form may bring more options. The caller frees *opened, whatever the outcome. */
static bool unwrap(ec_upload *upload, ec_unwrapping *opened, ec_error *error) {
    *opened = (ec_unwrapping){.max_size = upload->max_size,
                              .reservation = upload->reservation,
                              .options = &upload->options,
                              .option_context = upload->option_context,
                              .warnings = &upload->warnings};
    if (upload->files) {
        opened->files = *upload->files;
    } else {
        opened->files.items[0] = (ec_file){
            .origin = EC_SENT, .bytes = ec_buffer_text(&upload->body), .storage = upload->body};
        opened->files.count = 1;
        upload->body = (ec_buffer){0};
    }
    return ec_read_json_labels(upload, error) && ec_unwrap(opened, error) &&
           ec_read_json_labels(upload, error);
}

/* Copies the first few edges into `reading`, so that a client can check how its file was read. */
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

/* Records the options that reading ended up with, for `read_as`, and sets the builder's
 * direction. */
static void settle_reading(const ec_reader *reader) {
    ec_options *settled = &reader->reading->settled;
    settled->directed = reader->builder->is_directed = reader->options->directed;
    settled->negative = reader->options->negative;
    settled->decimal = reader->options->decimal;
    settled->duplicates = reader->options->duplicates;
    settled->weight_type = reader->options->weight_type;
    memcpy(reader->options->weight, settled->weight, sizeof settled->weight);
    keep_first_edges(reader->builder, reader->reading);
}

/* Initializes *builder, and returns a reader that fills it. */
static ec_reader reader_for(ec_upload *upload, ec_builder *builder) {
    *builder = (ec_builder){.reservation = upload->reservation, .thread_pool = upload->thread_pool};
    return (ec_reader){.builder = builder,
                       .options = &upload->options,
                       .option_context = upload->option_context,
                       .warnings = &upload->warnings,
                       .reading = &upload->reading,
                       .max_size = upload->max_size,
                       .pairs_left = upload->max_size / sizeof(ec_edge)};
}

bool ec_read_upload(ec_upload *upload, ec_graph *graph, ec_error *error) {
    *graph = (ec_graph){0};
    ec_builder builder;
    ec_reader reader = reader_for(upload, &builder);
    ec_unwrapping opened;
    bool ok = unwrap(upload, &opened, error) && ec_read_bundle(&reader, &opened.files, error) &&
              ec_read_json_labels(upload, error);
    if (ok) {
        settle_reading(&reader);
    }
    uint32_t listed = builder.edge_count;
    ec_reader_free(&reader);
    ec_unwrapping_free(&opened);
    ok = ok &&
         ec_builder_finish(&builder, upload->options.duplicates, graph, &upload->warnings, error);
    if (ok) {
        ec_warn_of_few_edges(&reader, listed, graph->edge_count);
    }
    ec_builder_free(&builder);
    return ok;
}

/* Fails if an option is set that applies only to files. */
static bool check_array_options(const ec_options *options, ec_error *error) {
    for (const ec_option *option = ec_option_table; option->name; option++) {
        bool is_for_files = option->applies_to == EC_FOR_UPLOAD &&
                            !ec_name_is_one_of(ec_text_of(option->name), ARRAY_OPTIONS);
        if (is_for_files && !ec_option_is_default(options, option)) {
            return EC_FAIL(error, EC_INVALID, "invalid-option",
                           "The option %s applies only to a file. Leave it out.", option->name);
        }
    }
    return true;
}

static bool add_array(ec_reader *reader, const ec_edge_array *array, ec_error *error) {
    if (!ec_add_numbered_nodes(reader, EC_SOURCE, array->node_count, 0, error)) {
        return false;
    }
    for (size_t i = 0; i < array->edge_count; i++) {
        ec_edge edge = array->edge_at(array->edges, i);
        if (edge.source >= array->node_count || edge.target >= array->node_count) {
            return EC_FAIL(error, EC_INVALID, "unknown-node",
                           "Edge %zu names node %u, but the graph has only %zu nodes.", i,
                           EC_MAX(edge.source, edge.target), array->node_count);
        }
        if (!ec_add_number(reader, edge, error)) {
            return false;
        }
    }
    return ec_finish_edges(reader, error);
}

bool ec_read_edge_array(ec_upload *upload, const ec_edge_array *array, ec_graph *graph,
                        ec_error *error) {
    *graph = (ec_graph){0};
    ec_builder builder;
    ec_reader reader = reader_for(upload, &builder);
    bool ok = check_array_options(&upload->options, error) && add_array(&reader, array, error);
    if (ok) {
        settle_reading(&reader);
    }
    ec_reader_free(&reader);
    ok = ok &&
         ec_builder_finish(&builder, upload->options.duplicates, graph, &upload->warnings, error);
    ec_builder_free(&builder);
    return ok;
}

static bool is_json(ec_text text) {
    return ec_text_starts_any_case(ec_text_trim(text), "{") ||
           ec_text_starts_any_case(ec_text_trim(text), "[");
}

typedef bool text_reader(ec_upload *upload, ec_text text, ec_error *error);

/* Unpacks a body that holds options or labels, and passes its text to `read`. Fails if it holds
 * several files. */
static bool read_one_file(ec_upload *upload, text_reader *read, ec_error *error) {
    ec_unwrapping opened;
    bool ok = unwrap(upload, &opened, error);
    if (ok && opened.files.count > 1) {
        ok = EC_FAIL(error, EC_INVALID, "invalid-membership",
                     "There are several files or sheets. Send the one that has the labels.");
    }
    if (ok) {
        ec_text text = opened.files.count > 0 ? opened.files.items[0].bytes : ec_text_of("");
        ok = read(upload, text, error) && ec_reservation_checkpoint(upload->reservation, error);
    }
    ec_unwrapping_free(&opened);
    return ok;
}

static bool read_options(ec_upload *upload, ec_text text, ec_error *error) {
    ec_json root;
    if (ec_text_trim(text).size == 0) {
        return true;
    }
    if (upload->options.fixed && !upload->options.start[0] && !is_json(text)) {
        return ec_options_set(&upload->options, ec_text_of("start"), ec_text_of(EC_OWN_START),
                              EC_FOR_JOB, error) &&
               ec_read_table_membership(text, upload->label_columns, &upload->membership,
                                        &upload->warnings, error);
    }
    if (!ec_json_check(text, &root, error)) {
        return false;
    }
    bool fits = ec_json_is_object(root);
    ec_json_cursor member = ec_json_enter(root);
    while (fits && ec_json_next(&member)) {
        fits = ec_text_is(member.key, "\"options\"");
        if (fits && !ec_read_json_options(text, member.value, &upload->options,
                                          EC_FOR_JOB | EC_FOR_UPLOAD, error)) {
            return false;
        }
    }
    if (!fits) {
        ec_error_set(error, EC_INVALID, "unknown-option",
                     "The body of a job on a stored graph is empty, or {\"options\": {...}}.");
        ec_json_locate(text, member.value.data ? member.value.data : root.data, error);
    }
    return fits && ec_read_json_labels(upload, error);
}

/* Fails if an option for reading asks for another graph than the stored one, as far as its summary
 * can tell. */
static bool check_agreement(const ec_options *options, const ec_graph_summary *graph,
                            ec_error *error) {
    if (ec_is_given(options, "directed") && options->directed != graph->is_directed) {
        return EC_FAIL(error, EC_INVALID, "conflicting-options",
                       "The stored graph is %s, which \"directed\" contradicts. Leave the option "
                       "out, or upload the file again with it.",
                       graph->is_directed ? "directed" : "undirected");
    }
    if (ec_is_given(options, "negative") && options->negative != EC_NEGATIVE_KEEP &&
        graph->is_signed) {
        return EC_FAIL(error, EC_INVALID, "conflicting-options",
                       "The stored graph has negative weights, which \"negative\" contradicts. "
                       "Leave the option out, or upload the file again with it.");
    }
    return true;
}

/* Removes the options for reading, with a warning if any of them is not at its default. */
static void drop_upload_options(ec_upload *upload) {
    char names[EC_LIST_SIZE] = "";
    for (const ec_option *option = ec_option_table; option->name; option++) {
        if (option->applies_to == EC_FOR_UPLOAD &&
            !ec_option_is_default(&upload->options, option)) {
            ec_add_to_list(names, option->name);
        }
    }
    if (names[0]) {
        ec_warn(&upload->warnings, "options-not-applied",
                "The graph is used as it was stored, so these options for reading a file have no "
                "effect: %s.",
                names);
    }
    ec_options given = upload->options;
    upload->options = (ec_options){0};
    ec_options_inherit(&upload->options, &given, EC_FOR_JOB);
}

bool ec_read_options_upload(ec_upload *upload, const ec_graph_summary *graph, ec_error *error) {
    if (!read_one_file(upload, read_options, error) ||
        !check_agreement(&upload->options, graph, error)) {
        return false;
    }
    drop_upload_options(upload);
    return true;
}

static bool read_partition(ec_upload *upload, ec_text text, ec_error *error) {
    ec_json root;
    if (!is_json(text)) {
        return ec_read_table_membership(text, upload->label_columns, &upload->membership,
                                        &upload->warnings, error);
    }
    if (!ec_json_check(text, &root, error)) {
        return false;
    }
    ec_json job = ec_json_member(root, "job");
    ec_json membership = ec_json_member(root, "membership");
    bool has_exactly_one = (job.data != NULL) != (membership.data != NULL);
    if (!has_exactly_one || (job.data && !ec_json_is_string(job))) {
        return EC_FAIL(error, EC_INVALID, "invalid-membership",
                       "Send {\"job\": id}, or {\"membership\": {node: label}}, or a CSV file of "
                       "node and label.");
    }
    if (job.data) {
        return ec_options_set(&upload->options, ec_text_of("start"), ec_json_raw(job), EC_FOR_JOB,
                              error);
    }
    return ec_read_json_membership(text, membership, &upload->membership, error);
}

bool ec_read_partition_upload(ec_upload *upload, ec_error *error) {
    return read_one_file(upload, read_partition, error);
}

void ec_upload_forget_caller(ec_upload *upload) {
    upload->files = NULL;
    upload->thread_pool = NULL;
    upload->reservation = NULL;
    upload->membership.ids.reservation = NULL;
    upload->membership.names.reservation = NULL;
    upload->fixed.reservation = NULL;
}

void ec_upload_free(ec_upload *upload) {
    ec_buffer_free(&upload->body);
    ec_membership_free(&upload->membership);
    ec_builder_free(&upload->fixed);
}
