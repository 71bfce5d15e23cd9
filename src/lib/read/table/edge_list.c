/* Edge lists: one edge a row, with any separator. */
#include "read/edges.h"
#include "read/format.h"
#include "read/nodes.h"
#include "read/table/cell_values.h"
#include "read/table/columns.h"
#include "read/table/heading.h"
#include "read/table/members.h"
#include "read/table/number_rows.h"

#include <stdio.h>
#include <string.h>

#define CURL_ADVICE "With curl, use --data-binary, since -d removes line ends."

static bool is_na(ec_cell cell) {
    return cell.text.size == 2 && !cell.quoted && ec_text_is(cell.text, "NA");
}

/* R quotes its header. In any other file NA may be Namibia. */
static bool is_from_r(const ec_table *table) {
    return ec_cell_at(&table->header, table->ends.source).quoted;
}

/* Of "source (interaction) target", where the ends may have brackets too. Empty if it is not so. */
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

/* Leaves *node at EC_NONE if the end is missing. */
static bool read_end(ec_reader *reader, const ec_table *table, const ec_row *row, ec_side side,
                     uint32_t *node, ec_error *error) {
    ec_cell cell = ec_cell_at(row, side == EC_SOURCE ? table->ends.source : table->ends.target);
    if (table->has_joined_ends) {
        cell = part_of_name(table, row, side);
    }
    reader->place = cell.text.data;
    if (is_na(cell) && !table->has_joined_ends) {
        ec_warn(reader->warnings, "missing-end",
                is_from_r(table)
                    ? "Line %zu has NA for an end, so it makes no edge. Quote NA if it is a node."
                    : "Line %zu has NA for an end, which was read as a node. Remove the row if it "
                      "stands for a missing value, or else quote it.",
                row->line);
        if (is_from_r(table)) {
            return true;
        }
    }
    ec_text id = ec_cell_id(reader, cell);
    if (id.size == 0) {
        return ec_buffer_ok(&reader->scratch, error) &&
               EC_FAIL(error, row->count < 2 ? EC_UNPARSABLE : EC_INVALID, "invalid-edge",
                       "Line %zu has no %s. Each row needs two ids, with the same separator "
                       "throughout; start any other line with #. See also separator= and "
                       "input_format=adjacency.",
                       row->line, side == EC_SOURCE ? "source" : "target");
    }
    return ec_endpoint_node(reader, side, id, node, error);
}

static bool is_missing(ec_cell cell) {
    return cell.text.size == 0 || (!ec_is_digit(cell.text.data[0]) &&
                                   (is_na(cell) || ec_text_is_any_case(cell.text, "null") ||
                                    ec_text_is(cell.text, "None")));
}

static bool has_attributes(const ec_table *table, const ec_row *row) {
    return table->header.count == 0 && row->count > 2 &&
           ec_text_starts_any_case(row->cells[2].text, "{");
}

static void note_columns(ec_reader *reader, const ec_table *table, const ec_row *row) {
    for (size_t column = 0; column < EC_MIN(row->count, EC_MAX_ATTRIBUTES); column++) {
        char digits[EC_DIGITS_SIZE];
        bool is_index =
            column == 0 && table->header.count > 0 && table->header.cells[0].text.size == 0;
        if (column != table->ends.source && column != table->ends.target && !is_index &&
            !is_missing(row->cells[column])) {
            ec_note_attribute(&reader->reading->edge_attributes,
                              ec_column_name(&table->header, column, digits),
                              row->cells[column].text);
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
    return is_missing(cell) || ec_set_next_weight(reader, table->weight_rank, cell.text, error);
}

static bool repeats_header(const ec_table *table, const ec_row *row) {
    const ec_row *header = &table->header;
    return header->count > 0 && !table->header_is_comment &&
           ec_text_equal(ec_cell_at(row, table->ends.source).text,
                         ec_cell_at(header, table->ends.source).text) &&
           ec_text_equal(ec_cell_at(row, table->ends.target).text,
                         ec_cell_at(header, table->ends.target).text);
}

static bool add_edge(ec_reader *reader, const ec_table *table, const ec_row *row, uint32_t source,
                     uint32_t target, ec_error *error) {
    ec_text type = table->type < row->count ? ec_cell_at(row, table->type).text : (ec_text){0};
    if (ec_text_is_any_case(type, "directed")) {
        ec_warn_of_direction(reader);
    } else if (ec_text_is_any_case(type, "undirected") || ec_text_is_any_case(type, "mutual")) {
        ec_mark_next_edge(reader, EC_BOTH_WAYS);
    }
    return read_weight(reader, table, row, error) && ec_add_edge(reader, source, target, error);
}

static bool read_row(ec_reader *reader, const ec_table *table, const ec_row *row, ec_error *error) {
    if (repeats_header(table, row)) {
        ec_warn(reader->warnings, "repeated-header",
                "Line %zu repeats the header, and was skipped.", row->line);
        return true;
    }
    uint32_t source = EC_NONE;
    uint32_t target = EC_NONE;
    return ec_check_row(reader, table, row, error) &&
           read_end(reader, table, row, EC_SOURCE, &source, error) &&
           read_end(reader, table, row, EC_TARGET, &target, error) &&
           (source == EC_NONE || target == EC_NONE ||
            add_edge(reader, table, row, source, target, error));
}

static bool read_rows(ec_reader *reader, const ec_table *table, ec_error *error) {
    ec_row_cursor cursor = table->data;
    size_t dubious_comment = 0;
    size_t count = 0;
    for (ec_row row; ec_next_row(&cursor, &row, &dubious_comment);) {
        if (!read_row(reader, table, &row, error) ||
            (++count == EC_SAMPLE_ROWS && !ec_read_number_rows(reader, table, &cursor, error))) {
            return false;
        }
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
static bool check_unnamed_table(ec_reader *reader, const ec_table *table, const ec_row *first,
                                ec_error *error) {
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
        return EC_FAIL_AT(reader, first->start, error, EC_UNPARSABLE, "not-an-edge-list",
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
        ec_warn(reader->warnings, "assumed-no-header",
                "The first row was read as an edge from \"%.*s\". If it is a header, add "
                "header=true; if not, header=false.",
                EC_QUOTE(ec_builder_node_id(builder, 0)));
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
    if (table->width > 3 && table->header.count == 0 && reader->ends_are_guessed) {
        ec_warn(reader->warnings, "extra-columns",
                "The rows have %zu columns and no header. The first three were taken for source, "
                "target and weight. Number others with source=, target= and weight=, or use "
                "input_format=matrix or input_format=adjacency.",
                table->width);
    }
}

static bool read_edge_list(ec_reader *reader, ec_error *error) {
    if (reader->options->members[0]) {
        return ec_read_member_lists(reader, error);
    }
    ec_table table = {0};
    ec_find_heading(reader, &table);
    ec_row_cursor rest = table.data;
    ec_row first;
    if (!ec_next_row(&rest, &first, NULL)) {
        return EC_FAIL_AT(reader, reader->text.data, error, EC_INVALID, "empty-graph",
                          "The file has no rows but a header or comments. " CURL_ADVICE);
    }
    table.width = table.header.count > 0 ? table.header.count : EC_MAX(first.count, 3);
    reader->width = first.count;
    ec_decide_two_mode(reader, ec_text_starts_any_case(reader->text, "% bip"));
    bool ok = ec_choose_columns(reader, &table, &first, error) &&
              (!reader->ends_are_guessed || reader->options->input_format == EC_INPUT_EDGES ||
               check_unnamed_table(reader, &table, &first, error)) &&
              read_rows(reader, &table, error);
    if (ok) {
        warn_of_doubts(reader, &table);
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
