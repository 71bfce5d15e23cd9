#include "read/table/edge_list.h"

#include "read/edges.h"
#include "read/format.h"
#include "read/table/cells.h"
#include "read/table/header.h"
#include "read/table/members.h"
#include "read/table/number_rows.h"
#include "read/table/roles.h"

#include <stdio.h>
#include <string.h>

#define CURL_ADVICE "With curl, use --data-binary, since -d removes line ends."

/* The rows that were left out because they lack an end. */
typedef struct {
    size_t count;
    size_t first_line;
    const char *first_place;
} gaps;

/* Returns one end of Cytoscape's "source (interaction) target", where the ends may have brackets
 * too. It is empty if the cell does not have that form. */
static ec_cell part_of_name(const ec_table *table, const ec_row *row, ec_side side) {
    ec_cell cell = ec_cell_at(row, table->ends.source);
    ec_text name = cell.text;
    char middle[EC_NAME_SIZE];
    snprintf(middle, sizeof middle, " (%.*s) ", EC_QUOTE(ec_cell_at(row, table->interaction).text));
    const char *opening = memmem(name.data, name.size, middle, strlen(middle));
    const char *closing = opening ? opening + strlen(middle) - strlen(") ") : NULL;
    if (!opening) {
        opening = memmem(name.data, name.size, " (", strlen(" ("));
        closing =
            opening ? memmem(opening, name.size - (size_t)(opening - name.data), ") ", strlen(") "))
                    : NULL;
    }
    cell.text.size = closing ? (size_t)(opening - name.data) : 0;
    if (closing && side == EC_TARGET) {
        cell.text = ec_text_after(name, (size_t)(closing - name.data) + strlen(") "));
    }
    cell.text = ec_text_trim(cell.text);
    return cell;
}

static ec_cell end_of(const ec_table *table, const ec_row *row, ec_side side) {
    if (table->ends.source == table->ends.target) {
        return part_of_name(table, row, side);
    }
    return ec_cell_at(row, side == EC_SOURCE ? table->ends.source : table->ends.target);
}

static bool is_missing_end(const ec_reader *reader, const ec_table *table, const ec_row *row,
                           ec_cell end) {
    if (!ec_cell_is_missing(end, false)) {
        return false;
    }
    if (!ec_text_is(end.text, "NA") || table->ends.source == table->ends.target) {
        return !ec_text_is(end.text, "NA");
    }
    if (table->na_is_id) {
        ec_warn(reader->warnings, "missing-end",
                "Line %zu has NA for an end, which was read as a node. Remove the row if it "
                "stands for a missing value, or else quote it.",
                row->line);
    }
    return !table->na_is_id;
}

static bool find_node(ec_reader *reader, const ec_edge_list *list, ec_side side, ec_cell end,
                      uint32_t *node, ec_error *error) {
    reader->place = end.text.data;
    end.text = ec_cell_id(&list->table, end, &reader->scratch, reader->warnings);
    if (reader->scratch.failed) {
        return EC_OUT_OF_MEMORY(error);
    }
    if (list->resolve) {
        return list->resolve(list->context, side, end, node, error);
    }
    return ec_endpoint_node(reader, side, end.text, node, error);
}

static bool refuse_missing_end(ec_reader *reader, size_t line, const char *place,
                               ec_error_kind kind, ec_error *error) {
    reader->place = place;
    return EC_FAIL_OFFERING(
        reader->ends_are_guessed && !reader->is_json ? "input_format=adjacency" : "", error, kind,
        "invalid-edge",
        "%s %zu has no source or no target. Each row needs two ids, with the same separator "
        "throughout; start any other line with #. See also separator= and "
        "input_format=adjacency.",
        reader->is_json ? "Row" : "Line", line);
}

/* Whether the third cell holds the attributes that networkx writes, such as {'weight': 2}. */
static bool has_attributes(const ec_table *table, const ec_row *row) {
    return table->header.count == 0 && row->count > 2 && row->cells[2].type != EC_CELL_STRING &&
           ec_text_starts_any_case(row->cells[2].text, "{");
}

/* Samples the cells other than the ends, for `read_as`. */
static void note_columns(ec_reader *reader, const ec_table *table, const ec_row *row) {
    for (size_t column = 0; column < EC_MIN(row->count, EC_MAX_ATTRIBUTES); column++) {
        char digits[EC_DIGITS_SIZE];
        bool is_index =
            column == 0 && table->header.count > 0 && table->header.cells[0].text.size == 0;
        if (column != table->ends.source && column != table->ends.target && !is_index &&
            !ec_cell_is_missing(row->cells[column], true)) {
            ec_note_attribute(&reader->reading->edge_attributes,
                              ec_column_name(&table->header, column, digits),
                              row->cells[column].type == EC_CELL_DATE ? ec_text_of("date")
                                                                      : row->cells[column].text);
        }
    }
}

static bool read_weight(ec_reader *reader, const ec_table *table, const ec_row *row,
                        ec_error *error) {
    if (has_attributes(table, row)) {
        reader->place = row->cells[2].text.data;
        return ec_read_python_attributes(reader, row->cells[2].text, error);
    }
    if (ec_is_sampled(reader->builder->edge_count)) {
        note_columns(reader, table, row);
    }
    ec_cell cell = ec_cell_at(row, table->weight);
    reader->place = cell.text.data;
    return ec_set_next_weight_from(reader, table->weight_rank, cell, error);
}

static bool repeats_header(const ec_table *table, const ec_row *row) {
    const ec_row *header = &table->header;
    return header->count > 0 &&
           ec_text_equal(ec_cell_at(row, table->ends.source).text,
                         ec_cell_at(header, table->ends.source).text) &&
           ec_text_equal(ec_cell_at(row, table->ends.target).text,
                         ec_cell_at(header, table->ends.target).text);
}

/* Whether a row without a header has a remark after its weight, which the first row lacked. */
static bool has_late_remark(const ec_table *table, const ec_row *row) {
    return table->header.count == 0 && row->count == table->width + 1 && !row->bad_quote &&
           table->weight + 1 == table->width &&
           ec_cell_is_numeric(ec_cell_at(row, table->weight)) &&
           ec_cell_is_word(ec_cell_at(row, table->width));
}

static bool read_row(ec_reader *reader, const ec_edge_list *list, const ec_row *row, gaps *left_out,
                     ec_error *error) {
    const ec_table *table = &list->table;
    if (!reader->is_json && repeats_header(table, row)) {
        ec_warn(reader->warnings, "repeated-header",
                "Line %zu repeats the header, and was skipped.", row->line);
        return true;
    }
    if (row->start[0] == '#' && !ec_cell_is_missing(row->cells[0], false)) {
        ec_warn(reader->warnings, "marked-ids",
                "Line %zu starts with #, but fits the table, so it was read as an edge. If it is a "
                "comment, put a space after the #.",
                row->line);
    }
    if (has_late_remark(table, row)) {
        ec_warn(reader->warnings, "extra-columns",
                "Line %zu has text after its weight, which was ignored.", row->line);
    } else if (!ec_check_row(reader, table, row, error)) {
        return false;
    }
    ec_cell ends[] = {end_of(table, row, EC_SOURCE), end_of(table, row, EC_TARGET)};
    bool lacks[] = {is_missing_end(reader, table, row, ends[0]),
                    is_missing_end(reader, table, row, ends[1])};
    bool has_gap = lacks[0] || lacks[1];
    const char *gap = ends[lacks[0] ? 0 : 1].text.data;
    /* A row that has no cell for an end may have another separator, or be cut short. */
    if (has_gap && (row->width <= EC_MAX(table->ends.source, table->ends.target) ||
                    table->ends.source == table->ends.target)) {
        return refuse_missing_end(reader, row->line, gap,
                                  row->count < 2 ? EC_UNPARSABLE : EC_INVALID, error);
    }
    if (has_gap && left_out->count++ == 0) {
        left_out->first_line = row->line;
        left_out->first_place = gap;
    }
    uint32_t nodes[2] = {0};
    for (size_t side = 0; side < 2; side++) {
        bool is_node = !lacks[side] && !(has_gap && ec_is_total_name(ends[side].text));
        if (is_node && !find_node(reader, list, (ec_side)side, ends[side], &nodes[side], error)) {
            return false;
        }
    }
    if (has_gap) {
        return true;
    }
    if (table->direction < row->count) {
        ec_mark_by_type(reader, ec_cell_at(row, table->direction).text);
    }
    return read_weight(reader, table, row, error) && ec_add_edge(reader, nodes[0], nodes[1], error);
}

bool ec_read_edge_rows(ec_reader *reader, const ec_edge_list *list, ec_error *error) {
    const ec_table *table = &list->table;
    ec_row_cursor cursor = table->data;
    size_t dubious_comment = 0;
    gaps left_out = {0};
    ec_row row;
    for (size_t count = 1; count <= list->max_rows && ec_next_row(&cursor, &row, &dubious_comment);
         count++) {
        if (!read_row(reader, list, &row, &left_out, error) ||
            (count == EC_SAMPLE_ROWS && !list->has_node_list &&
             !ec_read_number_rows(reader, table, &cursor, error))) {
            return false;
        }
    }
    if (left_out.count > reader->builder->edge_count) {
        return refuse_missing_end(reader, left_out.first_line, left_out.first_place, EC_INVALID,
                                  error);
    }
    if (left_out.count > 0) {
        ec_withdraw_warning(reader->warnings, "missing-end");
        ec_warn(reader->warnings, "missing-end",
                "%s %zu lacks an end, so it makes no edge. The number of such rows is %zu. Quote "
                "NA if it is a node.",
                reader->is_json ? "Row" : "Line", left_out.first_line, left_out.count);
    }
    bool is_header =
        table->header_is_comment && dubious_comment == ec_line_of(reader, table->header.start);
    if (dubious_comment > 0 && !is_header) {
        ec_warn(reader->warnings, "skipped-comment",
                "Line %zu was skipped as a comment. If it is an edge whose id starts with # or %%, "
                "put the id in quotes.",
                dubious_comment);
    }
    return true;
}

/* Refuses the tables that would otherwise pass for an edge list. */
static bool check_unnamed_table(ec_reader *reader, const ec_table *table, ec_error *error) {
    ec_row top;
    const ec_row *first = &top;
    ec_row_cursor start = table->data;
    if (!ec_next_row(&start, &top, NULL)) {
        return true;
    }
    size_t rows = 0;
    ec_row_cursor cursor = table->data;
    for (ec_row row; rows <= table->width && ec_next_row(&cursor, &row, NULL);) {
        rows++;
    }
    if (rows == 1 && table->width > 3 && table->header.count == 0) {
        return EC_FAIL_AT(reader, first->start, error, EC_UNPARSABLE, "not-an-edge-list",
                          "The body is neither JSON nor an edge list: it has %zu columns and one "
                          "row. " CURL_ADVICE,
                          table->width);
    }
    if (table->width > 3 && rows == table->width && ec_cell_is_numeric(first->cells[1]) &&
        ec_cell_is_numeric(ec_cell_at(first, table->width - 1))) {
        reader->place = first->start;
        return EC_FAIL_OFFERING("input_format=matrix input_format=edges", error, EC_UNPARSABLE,
                                "not-an-edge-list",
                                "The table has %zu columns and as many rows. Say what it is with "
                                "input_format=matrix or input_format=edges.",
                                table->width);
    }
    return true;
}

/* A first row of words that no other edge touches may be a header that was not recognised. */
static void doubt_missing_header(const ec_reader *reader) {
    const ec_builder *builder = reader->builder;
    const ec_edge *edges = ec_builder_edges(builder);
    bool apart = builder->edge_count > 3 && edges[0].target == 1;
    for (uint32_t i = 1; apart && i < builder->edge_count; i++) {
        apart = edges[i].source > 1 && edges[i].target > 1;
    }
    if (apart && !ec_is_digit(ec_builder_node_id(builder, 0).data[0])) {
        ec_offer(ec_warn(reader->warnings, "assumed-no-header",
                         "The first row was read as an edge from \"%.*s\". If it is a header, add "
                         "header=true; if not, header=false.",
                         EC_QUOTE(ec_builder_node_id(builder, 0))),
                 "header=true header=false");
    }
}

static void warn_of_doubts(const ec_reader *reader, const ec_table *table) {
    if (ec_text_starts_any_case(reader->text, "# Directed") ||
        ec_text_starts_any_case(reader->text, "% asym")) {
        ec_warn_of_direction(reader);
    }
    if (table->header.count == 0 && reader->options->header == EC_AUTO) {
        doubt_missing_header(reader);
    }
    if (reader->width > 3 && table->header.count == 0 && reader->ends_are_guessed) {
        ec_offer(
            ec_warn(
                reader->warnings, "extra-columns",
                "The rows have %zu columns and no header. The first two were taken for source and "
                "target%s. Number the columns with source=, target= and weight=, or use "
                "input_format=matrix or input_format=adjacency.",
                reader->width, table->weight == 2 ? ", and the third for the weight" : ""),
            "source=1&target=2 input_format=adjacency");
    }
}

bool ec_open_edge_list(ec_reader *reader, ec_edge_list *list, ec_error *error) {
    *list = (ec_edge_list){.max_rows = SIZE_MAX};
    ec_find_header(reader, EC_ROWS_OF_EDGES, &list->table);
    ec_row_cursor rows = list->table.data;
    ec_row first;
    if (!ec_next_row(&rows, &first, NULL) && !reader->is_json) {
        return EC_FAIL_AT(reader, reader->text.data, error, EC_INVALID, "empty-graph",
                          "The file has no rows but a header or comments. " CURL_ADVICE);
    }
    reader->width = first.count;
    return ec_choose_edge_roles(reader, &list->table, error);
}

static bool read_edge_list(ec_reader *reader, ec_error *error) {
    if (reader->options->members[0]) {
        return ec_read_member_lists(reader, error);
    }
    ec_edge_list list;
    const ec_table *table = &list.table;
    ec_decide_two_mode(reader, ec_text_starts_any_case(reader->text, "% bip"));
    bool ok = ec_open_edge_list(reader, &list, error) &&
              (!reader->ends_are_guessed || reader->options->input_format == EC_INPUT_EDGES ||
               check_unnamed_table(reader, table, error)) &&
              ec_read_edge_rows(reader, &list, error);
    reader->reading->settled.header = table->skips_rows ? EC_TRUE : EC_FALSE;
    reader->reading->settled.separator = table->data.separator;
    if (ok) {
        warn_of_doubts(reader, table);
    }
    if (ec_text_starts_any_case(reader->text, "# Undirected") ||
        ec_text_starts_any_case(reader->text, "% sym")) {
        ec_mark_all_undirected(reader);
    }
    return ok;
}

const ec_format ec_edges_format = {.takes = EC_TAKES_ENDS | EC_TAKES_HEADER | EC_TAKES_SEPARATOR |
                                            EC_TAKES_MEMBERS,
                                   .is_guess = true,
                                   .read = read_edge_list};
