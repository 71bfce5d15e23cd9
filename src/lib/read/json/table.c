#include "read/json/table.h"

#include "read/edges.h"
#include "read/table/columns.h"

typedef struct {
    ec_table table;
    bool by_columns;
    ec_json_cursor rows;
    ec_json_cursor columns[EC_MAX_CELLS];
} json_table;

static void fill_row(ec_json array, ec_json *values, ec_row *row) {
    row->count = 0;
    row->start = array.data;
    for (ec_json_cursor item = ec_json_enter(array);
         row->count < EC_MAX_CELLS && ec_json_next(&item); row->count++) {
        values[row->count] = item.value;
        row->cells[row->count] =
            (ec_cell){ec_json_is_string(item.value) ? ec_json_raw(item.value) : item.value};
    }
}

/* Members that are no columns, such as a count of nodes, are passed over. */
static void find_columns(ec_json holder, json_table *found) {
    ec_row *header = &found->table.header;
    size_t width = 0;
    for (ec_json_cursor member = ec_json_enter(holder);
         width < EC_MAX_CELLS && ec_json_next(&member);) {
        if (ec_json_is_container(member.value) &&
            !(member.has_keys && ec_text_is(member.key, "\"options\""))) {
            header->cells[width] =
                (ec_cell){member.has_keys ? ec_json_raw(member.key) : (ec_text){0}};
            found->columns[width++] = ec_json_enter(member.value);
        }
    }
    header->count = ec_json_is_object(holder) ? width : 0;
    found->table.width = width;
    found->by_columns = true;
}

/* Two rows of three could as well be two weighted edges. */
static bool is_pair_of_columns(ec_json table) {
    return ec_json_count(table, 3) == 2 && ec_json_count(ec_json_first(table), 4) == 4;
}

static bool has_header_row(const ec_json_graph *graph, ec_json table) {
    ec_json values[EC_MAX_CELLS];
    ec_row first;
    fill_row(ec_json_first(table), values, &first);
    const ec_options *options = graph->reader->options;
    return options->header == EC_AUTO
               ? (graph->layout.mixed || !graph->layout.nodes.data) &&
                     ec_ends_in_header(options, &first).certainty == EC_NAMES_CERTAIN
               : options->header == EC_TRUE;
}

static void find_table(const ec_json_graph *graph, ec_json table, json_table *found) {
    ec_json values[EC_MAX_CELLS];
    ec_row *header = &found->table.header;
    found->table = (ec_table){.header.start = table.data};
    found->by_columns = false;
    found->rows = ec_json_enter(table);
    if (ec_json_is_array(table) && ec_json_is_array(graph->layout.columns) && graph->layout.mixed) {
        fill_row(graph->layout.columns, values, header);
    } else if (ec_json_is_array(table) && has_header_row(graph, table) &&
               ec_json_next(&found->rows)) {
        fill_row(found->rows.value, values, header);
        found->table.skips_rows = true;
    } else if (ec_json_is_object(table) || graph->layout.is_edge_index ||
               is_pair_of_columns(table)) {
        find_columns(table, found);
        if (ec_json_is_array(table) && found->table.width == 2 &&
            ec_json_is_number(ec_json_first(graph->layout.weights))) {
            found->columns[found->table.width++] = ec_json_enter(graph->layout.weights);
        }
        return;
    }
    found->table.width =
        header->count ? header->count : ec_json_count(ec_json_first(table), EC_MAX_CELLS);
}

bool ec_is_json_table(const ec_json_graph *graph, ec_json table) {
    const ec_options *options = graph->reader->options;
    if (ec_json_is_array(table) ? !ec_json_is_array(ec_json_first(table))
                                : !ec_json_is_object(table)) {
        return false;
    }
    json_table found;
    find_table(graph, table, &found);
    const ec_row *header = &found.table.header;
    if (ec_json_is_array(table)) {
        return found.by_columns || header->count > 0 || options->source[0] || options->target[0] ||
               ec_is_numeral(ec_text_of(options->weight));
    }
    ec_named_ends ends = ec_ends_in_header(options, header);
    bool is_numbered =
        header->count >= 2 && header->count <= 3 && ec_text_is(header->cells[0].text, "0") &&
        ec_text_is(header->cells[1].text, "1") && ec_json_count(ec_json_first(table), 4) == 4;
    /* Else the letters of a small graph's nodes would pass for names, such as s and t. */
    bool is_named = ends.certainty == EC_NAMES_CERTAIN
                        ? header->count <= EC_MAX_ATTRIBUTES
                        : ends.certainty != EC_NAMES_UNKNOWN && header->count <= 4;
    return is_numbered || is_named ||
           (options->source[0] && options->target[0] &&
            !ec_json_is_object(ec_json_first(ec_json_first(table))) &&
            ec_is_numeral(ec_text_of(options->source)));
}

/* Leaves the row empty after the last. */
static bool next_row(ec_reader *reader, json_table *found, ec_json *values, ec_row *row,
                     ec_error *error) {
    row->count = 0;
    if (!found->by_columns) {
        bool has_row = ec_json_next(&found->rows);
        fill_row(has_row ? found->rows.value : (ec_json){0}, values, row);
        return !has_row ||
               (row->count == found->table.width && ec_json_is_array(found->rows.value)) ||
               EC_FAIL_AT(reader, row->start, error, EC_INVALID, "invalid-edge",
                          "This row does not have the table's %zu columns.", found->table.width);
    }
    const ec_json_cursor *sources = &found->columns[found->table.ends.source];
    bool has_cell[EC_MAX_CELLS] = {false};
    for (size_t column = 0; column < found->table.width; column++) {
        has_cell[column] = ec_json_next(&found->columns[column]);
        values[column] = has_cell[column] ? found->columns[column].value : (ec_json){0};
        row->cells[column] = (ec_cell){values[column]};
    }
    size_t used[] = {found->table.ends.target, found->table.weight};
    for (size_t i = 0; i < EC_COUNT(used) && used[i] < found->table.width; i++) {
        const ec_json_cursor *other = &found->columns[used[i]];
        if (has_cell[used[i]] != has_cell[found->table.ends.source] ||
            !ec_text_equal(other->key, sources->key)) {
            return EC_FAIL_AT(reader, other->value.data, error, EC_INVALID, "invalid-edge",
                              "The columns differ in their lengths or their rows' names. If these "
                              "are lists of neighbours, use input_format=adjacency.");
        }
    }
    row->count = has_cell[found->table.ends.source] ? found->table.width : 0;
    return true;
}

static bool read_row(ec_json_graph *graph, const ec_table *table, const ec_json *values,
                     ec_error *error) {
    ec_reader *reader = graph->reader;
    for (size_t column = 0; ec_is_sampled(reader->builder->edge_count) && column < table->width;
         column++) {
        char digits[EC_DIGITS_SIZE];
        if (column != table->ends.source && column != table->ends.target) {
            ec_note_attribute(&reader->reading->edge_attributes,
                              ec_column_name(&table->header, column, digits),
                              ec_json_text(values[column], &reader->scratch));
        }
    }
    uint32_t source = 0;
    uint32_t target = 0;
    if (!ec_resolve_end(graph, EC_SOURCE, values[table->ends.source], &source, error) ||
        !ec_resolve_end(graph, EC_TARGET, values[table->ends.target], &target, error)) {
        return false;
    }
    ec_json weight = table->weight < table->width ? values[table->weight] : (ec_json){0};
    reader->place = weight.data;
    return ec_set_next_weight(reader, table->weight_rank, ec_json_text(weight, &reader->scratch),
                              error) &&
           ec_add_edge(reader, source, target, error);
}

bool ec_read_json_table(ec_json_graph *graph, ec_error *error) {
    ec_reader *reader = graph->reader;
    json_table found;
    ec_json values[EC_MAX_CELLS] = {{0}};
    ec_row row = {.start = graph->layout.edges.data};
    find_table(graph, graph->layout.edges, &found);
    if (found.table.skips_rows && reader->options->header == EC_AUTO) {
        ec_warn(reader->warnings, "assumed-header",
                "The first edge was taken for a header, and skipped. If it is an edge, add "
                "header=false.");
    }
    bool ok = (found.table.width >= 2 ||
               EC_FAIL_AT(reader, row.start, error, EC_INVALID, "missing-column",
                          "A table of edges needs two columns.")) &&
              ec_choose_columns(reader, &found.table, &row, error);
    while (ok && (ok = next_row(reader, &found, values, &row, error)) && row.count > 0) {
        ok = read_row(graph, &found.table, values, error);
    }
    return ok;
}
