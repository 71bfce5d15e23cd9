#include "views/view.h"

#include "read/reading.h"

enum {
    BASIC_BYTES_PER_NODE = 260,
    BASIC_BYTES_PER_EDGE = 36,
    MAX_FORMATS = 16
};

const ec_view_format ec_json_only[] = {{.name = "json", .media_type = EC_JSON_TYPE}, {0}};
const ec_view_format ec_json_or_csv[] = {
    {.name = "json", .media_type = EC_JSON_TYPE}, {.name = "csv", .media_type = EC_CSV_TYPE}, {0}};

static bool set_format(ec_view *view, ec_text value, ec_error *error) {
    const char *names[MAX_FORMATS + 1] = {NULL};
    for (size_t i = 0; i < MAX_FORMATS && view->type->formats[i].name; i++) {
        names[i] = view->type->formats[i].name;
    }
    return ec_parse_choice("format", value, names, &view->format, error);
}

/* A bad k becomes 0, and is refused when the view is written, since only then is its range known.
 */
static uint32_t parse_k(ec_text value) {
    uint64_t number = 0;
    return ec_parse_unsigned(value, UINT32_MAX, &number) ? (uint32_t)number : 0;
}

static bool set_k(ec_view *view, ec_text value, ec_error *error) {
    (void)error;
    view->has_k = true;
    view->k = parse_k(value);
    return true;
}

static bool set_other_k(ec_view *view, ec_text value, ec_error *error) {
    (void)error;
    view->has_other_k = true;
    view->other_k = parse_k(value);
    return true;
}

static bool set_stage(ec_view *view, ec_text value, ec_error *error) {
    static const char *const stages[] = {"refined", "spectral", NULL};
    unsigned index = 0;
    bool ok = ec_parse_choice("stage", value, stages, &index, error);
    view->stage = (ec_stage)index;
    return ok;
}

static bool set_top(ec_view *view, ec_text value, ec_error *error) {
    return ec_parse_bounded("top", value, 1, UINT32_MAX, &view->top, error);
}

static bool set_dimensions(ec_view *view, ec_text value, ec_error *error) {
    return ec_parse_bounded("dimensions", value, 1, EC_MAX_DIMENSION, &view->dimensions, error);
}

static bool set_column_name(const char *parameter, ec_text value, ec_name column, ec_error *error) {
    ec_set_name(column, value);
    if (!column[0]) {
        return EC_FAIL(error, EC_INVALID, "invalid-option", "%s must be a column's name or number.",
                       parameter);
    }
    return true;
}

static bool set_label_column(ec_view *view, ec_text value, ec_error *error) {
    return set_column_name("column", value, view->columns.label, error);
}

static bool set_node_column(ec_view *view, ec_text value, ec_error *error) {
    return set_column_name("node_id", value, view->columns.node, error);
}

const ec_view_parameter ec_view_parameters[] = {
    {.name = "format", .set = set_format, .values = "NAME", .help = "One of the view's formats"},
    {.name = "k", .set = set_k, .values = "N", .help = "Cut the dendrogram at N communities"},
    {.name = "other_k",
     .set = set_other_k,
     .values = "N",
     .help = "On a server: cut the job that is compared with at N communities"},
    {.name = "stage",
     .set = set_stage,
     .values = "refined|spectral",
     .help = "Show the result after or before refinement"},
    {.name = "top",
     .set = set_top,
     .values = "N",
     .help = "Keep only N communities, nodes or clusters"},
    {.name = "dimensions",
     .set = set_dimensions,
     .values = "N",
     .help = "The number of coordinates for each node"},
    {.name = "column",
     .set = set_label_column,
     .values = "NAME",
     .help = "The column with the labels to compare with"},
    {.name = "node_id",
     .set = set_node_column,
     .values = "NAME",
     .help = "The column with those labels' nodes"},
    {.name = NULL}};

static bool takes_parameter(const ec_view_type *type, ec_text name) {
    for (ec_text rest = ec_text_of(type->parameters); rest.size > 0;) {
        if (ec_text_equal(ec_text_trim(ec_text_take(&rest, ',')), name)) {
            return true;
        }
    }
    return false;
}

bool ec_view_set(ec_view *view, ec_text name, ec_text value, ec_error *error) {
    for (const ec_view_parameter *parameter = ec_view_parameters; parameter->name; parameter++) {
        if (ec_text_is(name, parameter->name) && takes_parameter(view->type, name)) {
            return parameter->set(view, value, error);
        }
    }
    return EC_FAIL(error, EC_INVALID, "unknown-option",
                   "\"%.*s\" is not a parameter of this view. Allowed here: %s.", EC_QUOTE(name),
                   view->type->parameters);
}

void ec_view_set_community(ec_view *view, ec_text number) {
    uint64_t parsed = 0;
    view->community = ec_parse_unsigned(number, EC_NONE, &parsed) ? (uint32_t)parsed : EC_NONE;
}

size_t ec_basic_view_memory(const ec_graph_summary *graph) {
    return (size_t)graph->node_count * BASIC_BYTES_PER_NODE +
           (size_t)graph->edge_count * BASIC_BYTES_PER_EDGE;
}

bool ec_write_view(const ec_view *view, ec_view_source source, ec_reservation *memory,
                   ec_buffer *out, ec_error *error) {
    const ec_view_type *type = view->type;
    size_t bytes = type->estimate_memory ? type->estimate_memory(view, source) : 0;
    return ec_reservation_grow(memory, bytes, error) && type->write(view, source, out, error) &&
           ec_buffer_ok(out, error);
}
