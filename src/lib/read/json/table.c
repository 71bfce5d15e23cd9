#include "read/json/table.h"

#include "read/json/rows.h"
#include "read/table/edge_list.h"
#include "read/table/members.h"
#include "read/table/names.h"

typedef struct {
    ec_json_graph *graph;
    ec_json_rows rows;
} json_table;

/* Sets the header to the values of an array. */
static void take_names(ec_json array, ec_row *header) {
    header->count = 0;
    header->start = array.data;
    for (ec_json_cursor item = ec_json_enter(array);
         header->count < EC_MAX_CELLS && ec_json_next(&item);) {
        header->cells[header->count++] =
            (ec_cell){.text = ec_json_is_string(item.value) ? ec_json_raw(item.value) : item.value};
    }
}

/* Whether the table is two long arrays. Two short ones could as well be two weighted edges. */
static bool is_pair_of_columns(ec_json table) {
    return ec_json_count(table, 3) == 2 && ec_json_count(ec_json_first(table), 4) == 4;
}

static bool has_header_row(const ec_json_graph *graph, ec_json table) {
    ec_row first;
    take_names(ec_json_first(table), &first);
    const ec_options *options = graph->reader->options;
    return options->header == EC_AUTO
               ? (graph->layout.mixed || !graph->layout.nodes.data) &&
                     ec_ends_in_header(options, &first).certainty == EC_NAMES_CERTAIN
               : options->header == EC_TRUE;
}

/* Works out whether the table is kept by rows or by columns, and where its names are. */
static void find_shape(const ec_json_graph *graph, ec_json table, ec_json_rows *rows) {
    const ec_json_layout *layout = &graph->layout;
    *rows = (ec_json_rows){.items = table, .max_rows = SIZE_MAX};
    if (ec_json_is_object(table)) {
        rows->by_columns = true;
    } else if (ec_json_is_object(ec_json_first(table))) {
        return;
    } else if (ec_json_is_array(layout->columns) && layout->mixed) {
        rows->names = layout->columns;
    } else if (has_header_row(graph, table)) {
        rows->names = ec_json_first(table);
        rows->skips_first = true;
    } else if (layout->is_edge_index || is_pair_of_columns(table)) {
        rows->by_columns = true;
        if (ec_json_is_number(ec_json_first(layout->weights))) {
            rows->extra_column = layout->weights;
        }
    }
}

bool ec_is_json_records(ec_json list, bool allows_gaps) {
    ec_json first = ec_json_first(list);
    size_t width = ec_json_count(first, EC_MAX_CELLS);
    if (!ec_json_is_array(list) || width == EC_MAX_CELLS) {
        return false;
    }
    for (ec_json_cursor item = ec_json_enter(list); ec_json_next(&item);) {
        if (!ec_json_is_object(item.value) ||
            (!allows_gaps && ec_json_count(item.value, EC_MAX_CELLS) != width)) {
            return false;
        }
        for (ec_json_cursor field = ec_json_enter(item.value); ec_json_next(&field);) {
            bool is_known = false;
            for (ec_json_cursor known = ec_json_enter(first); !is_known && ec_json_next(&known);) {
                is_known = ec_text_equal(known.key, field.key);
            }
            if (!is_known || ec_json_is_container(field.value)) {
                return false;
            }
        }
    }
    return first.data != NULL;
}

/* Whether a row such as [1385982020, 4, 7] has a number as large as a Unix time at either end. */
static bool may_have_time(ec_json row) {
    ec_row cells;
    uint64_t number = 0;
    take_names(row, &cells);
    bool has_time = false;
    for (size_t column = 0; cells.count == 3 && column < 3; column += 2) {
        has_time |= ec_parse_unsigned(cells.cells[column].text, UINT64_MAX, &number) &&
                    number >= EC_FIRST_UNIX_TIME;
    }
    return has_time;
}

bool ec_is_json_table(const ec_json_graph *graph, ec_json table) {
    const ec_options *options = graph->reader->options;
    ec_json first = ec_json_first(table);
    bool numbers_columns =
        ec_is_numeral(ec_text_of(options->source)) || ec_is_numeral(ec_text_of(options->weight));
    if (ec_json_is_array(table) && !ec_json_is_array(first)) {
        return (options->members[0] || numbers_columns) && ec_is_json_records(table, true);
    }
    ec_json_rows rows;
    find_shape(graph, table, &rows);
    if (ec_json_is_array(table)) {
        return rows.by_columns || rows.names.data || options->source[0] || options->target[0] ||
               options->members[0] || numbers_columns || may_have_time(first);
    }
    ec_row names;
    const ec_row *header = &names;
    if (!ec_json_is_object(table)) {
        return false;
    }
    ec_find_json_columns(table, &names, rows.columns);
    ec_named_ends ends = ec_ends_in_header(options, header);
    bool is_numbered =
        header->count >= 2 && header->count <= 3 && ec_text_is(header->cells[0].text, "0") &&
        ec_text_is(header->cells[1].text, "1") && ec_json_count(ec_json_first(table), 4) == 4;
    /* Only a narrow table may have short names, since a graph's nodes may be called s and t. */
    bool is_named = ends.certainty == EC_NAMES_CERTAIN
                        ? header->count <= EC_MAX_ATTRIBUTES
                        : ends.certainty != EC_NAMES_UNKNOWN && header->count <= 4;
    return is_numbered || is_named || options->members[0] ||
           (options->source[0] && options->target[0] &&
            !ec_json_is_object(ec_json_first(ec_json_first(table))) &&
            ec_is_numeral(ec_text_of(options->source)));
}

static bool resolve_end(void *context, ec_side side, ec_cell id, uint32_t *node, ec_error *error) {
    if (id.type == EC_CELL_BOOLEAN || (id.type == EC_CELL_NUMBER && !ec_is_numeral(id.text)) ||
        ec_text_starts_any_case(id.text, "{\"") ||
        (id.text.size <= EC_MAX_ID_SIZE && ec_utf8_prefix(id.text) != id.text.size)) {
        return EC_FAIL(error, EC_INVALID, "invalid-id",
                       "This cannot be a node's id. Use a string or a number.");
    }
    return ec_resolve_id(context, side, id.text, id.type != EC_CELL_STRING, node, error);
}

/* Fails unless the columns of the target and the weight have the same rows as that of the source.
 */
static bool check_columns(ec_reader *reader, const ec_json_rows *rows, const ec_table *table,
                          ec_error *error) {
    size_t used[] = {table->ends.target, table->weight};
    size_t source = table->ends.source;
    for (size_t i = 0; i < EC_COUNT(used) && used[i] < EC_MAX_CELLS && rows->columns[used[i]].data;
         i++) {
        if (rows->lengths[used[i]] != rows->lengths[source] ||
            rows->key_hashes[used[i]] != rows->key_hashes[source]) {
            ec_json_cursor own = ec_json_enter(rows->columns[used[i]]);
            ec_json_cursor sources = ec_json_enter(rows->columns[source]);
            while (ec_json_next(&own) && ec_json_next(&sources) &&
                   ec_text_equal(own.key, sources.key)) {
                /* This moves to the first row in which they differ. */
            }
            return EC_FAIL_AT(reader, own.value.data, error, EC_INVALID, "invalid-edge",
                              "The columns differ in their lengths or their rows' names. If these "
                              "are lists of neighbours, use input_format=adjacency.");
        }
    }
    return true;
}

static bool read_rows(ec_reader *reader, void *context, ec_error *error) {
    json_table *found = context;
    const ec_json_rows *rows = &found->rows;
    if (reader->options->members[0]) {
        return ec_read_member_lists(reader, error);
    }
    ec_edge_list list;
    if (!ec_open_edge_list(reader, &list, error)) {
        return false;
    }
    bool has_records = !rows->by_columns && ec_json_is_object(ec_json_first(rows->items));
    if ((list.table.width < 2 && reader->width > 0) || (has_records && reader->ends_lack_support)) {
        return EC_FAIL_AT(reader, rows->items.data, error, EC_INVALID, "missing-column",
                          "A table of edges needs two columns of ends.");
    }
    list.resolve = resolve_end;
    list.context = found->graph;
    list.has_node_list = found->graph->listed_count > 0;
    if (rows->by_columns) {
        list.max_rows = rows->lengths[list.table.ends.source];
    }
    reader->reading->settled.header = rows->skips_first ? EC_TRUE : EC_FALSE;
    return check_columns(reader, rows, &list.table, error) &&
           ec_read_edge_rows(reader, &list, error);
}

bool ec_read_json_table(ec_json_graph *graph, ec_error *error) {
    ec_reader *reader = graph->reader;
    json_table found = {.graph = graph};
    find_shape(graph, graph->layout.edges, &found.rows);
    if (found.rows.skips_first && reader->options->header == EC_AUTO) {
        ec_offer(
            ec_warn(reader->warnings, "assumed-header",
                    "The first edge was taken for a header, and skipped. If it is an edge, add "
                    "header=false; if not, header=true."),
            "header=true header=false");
    }
    return ec_read_json_rows(reader, &found.rows, read_rows, &found, error);
}
