#include "common/documents.h"

#include "read/json/options.h"
#include "read/json/scan.h"
#include "views/choices.h"

#include <stdio.h>

static const struct {
    unsigned status;
    const char *title;
} problems[] = {
    [EC_INTERNAL] = {500, "Internal error"},
    [EC_NO_MEMORY] = {503, "Out of memory"},
    [EC_UNPARSABLE] = {400, "Unreadable input"},
    [EC_INVALID] = {422, "Invalid input"},
    [EC_UNSUPPORTED] = {415, "Unsupported format"},
    [EC_NOT_IMPLEMENTED] = {501, "Not implemented"},
    [EC_TOO_LARGE] = {413, "Too large"},
    [EC_TOO_SLOW] = {408, "Request timeout"},
    [EC_NOT_FOUND] = {404, "Not found"},
    [EC_NOT_ALLOWED] = {405, "Method not allowed"},
    [EC_CONFLICT] = {409, "Conflict"},
    [EC_UNAUTHORIZED] = {401, "Unauthorized"},
    [EC_FORBIDDEN] = {403, "Forbidden"},
    [EC_TOO_MANY] = {429, "Too many requests"},
    [EC_BUSY] = {503, "Unavailable"},
    [EC_DISK_FULL] = {507, "Disk full"},
    [EC_DAMAGED] = {500, "Damaged data"},
    [EC_STALLED] = {422, "Not converged"},
    [EC_TIMED_OUT] = {504, "Timed out"},
    [EC_CANCELLED] = {409, "Cancelled"},
};

unsigned ec_http_status(ec_error_kind kind) {
    return problems[kind].status;
}

/* Adds a member, taking over the value. On failure releases both and returns NULL. */
static json_t *with(json_t *object, const char *name, json_t *value) {
    if (json_object_set_new(object, name, value) != 0) {
        json_decref(object);
        return NULL;
    }
    return object;
}

/* Appends an item, taking over the value. On failure releases both and returns NULL. */
static json_t *appended(json_t *list, json_t *value) {
    if (json_array_append_new(list, value) != 0) {
        json_decref(list);
        return NULL;
    }
    return list;
}

/* For JSON that the library wrote. */
static json_t *parse_and_free(ec_buffer *text) {
    json_t *value = text->failed ? NULL : json_loadb(text->data, text->size, 0, NULL);
    ec_buffer_free(text);
    return value;
}

json_t *ec_problem_json(const ec_error *error) {
    char type[96];
    snprintf(type, sizeof type, "urn:eigencut:problem:%s", error->code);
    json_t *problem =
        json_pack("{ss ss si ss ss}", "type", type, "title", problems[error->kind].title, "status",
                  (int)problems[error->kind].status, "code", error->code, "detail", error->detail);
    if (error->pointer[0]) {
        problem = with(problem, "pointer", json_string(error->pointer));
    }
    if (error->line > 0) {
        problem = with(problem, "line", json_integer((json_int_t)error->line));
        problem = with(problem, "column", json_integer((json_int_t)error->column));
    }
    ec_buffer choices = {0};
    ec_write_choices(&choices, &error->choices);
    return with(problem, "choices", parse_and_free(&choices));
}

json_t *ec_number_json(double value) {
    if (!isfinite(value)) {
        return json_null();
    }
    return fabs(value) < 1e15 && value == floor(value) ? json_integer((json_int_t)value)
                                                       : json_real(value);
}

json_t *ec_warnings_json(const ec_warnings *warnings) {
    ec_buffer text = {0};
    ec_write_warnings(&text, warnings);
    return parse_and_free(&text);
}

/* Returns one option's value. Reading an upload always sets `weight`, so an empty one means that
 * there was no upload. */
static json_t *option_json(const ec_options *options, const ec_option *option) {
    const void *field = (const char *)options + option->offset;
    if (option->applies_to == EC_FOR_UPLOAD && !options->weight[0]) {
        return json_null();
    }
    switch (option->type) {
    case EC_OPTION_CHOICE:
        return json_string(option->choices[*(const unsigned *)field]);
    case EC_OPTION_BOOLEAN:
        return json_boolean(*(const bool *)field);
    case EC_OPTION_SWITCH:
        return *(const ec_switch *)field == EC_AUTO
                   ? json_string("auto")
                   : json_boolean(*(const ec_switch *)field == EC_TRUE);
    case EC_OPTION_NAME:
        return *(const char *)field ? json_string(field) : json_null();
    case EC_OPTION_SEPARATOR:
        return options->separator ? json_stringn(field, 1) : json_string("auto");
    default: {
        double number =
            option->type == EC_OPTION_INTEGER ? *(const uint32_t *)field : *(const double *)field;
        if (number == 0 && (option->has_auto || option->minimum > 0)) {
            return option->has_auto ? json_string("auto") : json_null();
        }
        return ec_number_json(number);
    }
    }
}

json_t *ec_options_json(const ec_options *options) {
    json_t *object = json_object();
    for (const ec_option *option = ec_option_table; option->name; option++) {
        if (!option->is_omitted_when_default || !ec_option_is_default(options, option)) {
            object = with(object, option->name, option_json(options, option));
        }
    }
    return object;
}

static json_t *attributes_json(const ec_attributes *attributes) {
    json_t *list = json_array();
    for (size_t i = 0; i < attributes->count; i++) {
        list = appended(list, json_string(attributes->items[i].name));
    }
    return list;
}

static json_t *first_edges_json(const ec_reading *reading) {
    json_t *list = json_array();
    for (size_t i = 0; i < reading->first_edge_count; i++) {
        const ec_id_copy *ends = reading->first_edges[i].ends;
        list = appended(list, json_pack("{ss% ss% so}", "source", ends[0].bytes, ends[0].size,
                                        "target", ends[1].bytes, ends[1].size, "weight",
                                        ec_number_json(reading->first_edges[i].weight)));
    }
    return list;
}

json_t *ec_reading_json(const ec_reading *reading) {
    if (!reading) {
        return json_null();
    }
    json_t *options = json_object();
    for (const ec_option *option = ec_option_table; option->name; option++) {
        if (option->applies_to == EC_FOR_UPLOAD) {
            options = with(options, option->name, option_json(&reading->settled, option));
        }
    }
    return json_pack("{ss so so so so}", "format",
                     ec_input_format_names[reading->settled.input_format], "options", options,
                     "edge_attributes", attributes_json(&reading->edge_attributes),
                     "node_attributes", attributes_json(&reading->node_attributes), "first_edges",
                     first_edges_json(reading));
}

bool ec_options_from_json(const char *json, ec_options *options, ec_error *error) {
    ec_json object;
    *options = (ec_options){0};
    return ec_json_check(ec_text_of(json), &object, error) &&
           ec_read_json_options(object, object, options, EC_FOR_JOB | EC_FOR_UPLOAD, error) &&
           ec_options_complete(options, INFINITY, error);
}

static json_t *significance_json(const ec_significance *test) {
    return test->tested ? json_pack("{so so sb}", "chance_modularity",
                                    ec_number_json(test->chance_modularity), "z",
                                    ec_number_json(test->z), "significant", test->significant)
                        : json_null();
}

json_t *ec_summary_json(const ec_result *result, const ec_report *report, double total_seconds) {
    static const char *const origins[] = {"computed", "cached", "extended"};
    const ec_dendrogram *spectral = &result->spectral_tree;
    /* Without edges the scores are undefined. Multiplying by NAN makes them null. */
    double defined = result->has_edges ? 1 : NAN;
    json_t *summary = json_object();
    summary = with(summary, "modularity", ec_number_json(defined * result->modularity));
    summary = with(summary, "community_count", json_integer(result->community_count));
    summary = with(summary, "dimension", json_integer(result->dimension));
    summary = with(summary, "resolution", ec_number_json(report->resolution));
    summary = with(summary, "spectral_modularity",
                   ec_number_json(defined * spectral->modularity[spectral->cut]));
    summary = with(summary, "objective", ec_number_json(defined * report->objective));
    summary =
        with(summary, "spectral_objective", ec_number_json(defined * report->spectral_objective));
    summary = with(summary, "significance", significance_json(&report->significance));
    summary = with(summary, "spectral_stage", json_string(ec_accuracy_names[result->accuracy]));
    summary = with(summary, "solver", json_string(ec_solver_names[report->solver]));
    summary = with(summary, "eigenbasis", json_string(origins[report->origin]));
    return with(summary, "seconds",
                json_pack("{sf sf sf sf sf}", "eigensolve", report->eigensolve_seconds, "sweep",
                          report->sweep_seconds, "refine", report->refine_seconds, "significance",
                          report->significance_seconds, "total", total_seconds));
}

static int append_bytes(const char *bytes, size_t size, void *out) {
    ec_buffer_append(out, bytes, size);
    return 0;
}

void ec_write_document(ec_buffer *out, json_t *document) {
    if (!document ||
        json_dump_callback(document, append_bytes, out, JSON_COMPACT | JSON_ENCODE_ANY) != 0) {
        out->failed = true;
    }
    char *end = ec_buffer_reserve(out, 1);
    if (end) {
        *end = '\0';
    }
    json_decref(document);
}
