#include "read/table/node_table.h"

#include "read/nodes.h"
#include "read/table/cells.h"
#include "read/table/header.h"
#include "read/table/roles.h"

/* Whether the first rows have no value twice in this column. */
static bool has_no_repeats(const ec_table *table, size_t column) {
    ec_text ids[EC_SAMPLE_ROWS];
    ec_row_cursor rows = table->data;
    ec_row row;
    for (size_t count = 0; count < EC_SAMPLE_ROWS && ec_next_row(&rows, &row, NULL); count++) {
        ids[count] = ec_cell_at(&row, column).text;
        for (size_t i = 0; i < count; i++) {
            if (ids[i].size > 0 && ec_text_equal(ids[i], ids[count])) {
                return false;
            }
        }
    }
    return true;
}

/* Whether the first row's id is also the name of a column, as in a matrix. */
static bool names_a_column(const ec_table *table, size_t column) {
    ec_row_cursor rows = table->data;
    ec_row first;
    ec_text id = ec_next_row(&rows, &first, NULL) ? ec_cell_at(&first, column).text : (ec_text){0};
    for (size_t i = 0; id.size > 0 && i < ec_stored_cells(&table->header); i++) {
        if (ec_text_equal(table->header.cells[i].text, id)) {
            return true;
        }
    }
    return false;
}

ec_node_table_guess ec_guess_node_table(const ec_reader *reader) {
    ec_table table;
    ec_find_header(reader, EC_ROWS_OF_NODES, &table);
    ec_named_ends ends = ec_ends_in_header(reader->options, &table.header);
    bool names_ends = ends.certainty >= EC_NAMES_LIKELY || (ends.certainty == EC_NAMES_POSSIBLE &&
                                                            EC_MAX(ends.source, ends.target) <= 2);
    if (table.is_download) {
        return EC_HOLDS_NODES;
    }
    if (names_ends || (reader->options->members[0] &&
                       ec_column_given(&table, reader->options->members) != EC_NO_COLUMN)) {
        return EC_HOLDS_NO_NODES;
    }
    size_t named = table.header.count > 0 ? ec_find_column(&table.header, EC_ID_NAMES) : 0;
    if (named != EC_NO_COLUMN && has_no_repeats(&table, named) && !names_a_column(&table, named)) {
        return EC_HOLDS_NODES;
    }
    for (size_t column = 0; column < EC_MIN(table.header.count, EC_MAX_ATTRIBUTES); column++) {
        if (has_no_repeats(&table, column)) {
            return names_a_column(&table, column) ? EC_HOLDS_NO_NODES : EC_MAY_HOLD_NODES;
        }
    }
    return EC_HOLDS_NO_NODES;
}

static bool read_node(ec_reader *reader, const ec_table *table, const ec_row *row,
                      ec_error *error) {
    ec_cell cell = ec_cell_at(row, table->id);
    uint32_t node = 0;
    if (ec_cell_is_missing(cell, false) && ec_builder_find(reader->builder, cell.text) == EC_NONE) {
        return true;
    }
    for (size_t column = 0; column < ec_stored_cells(&table->header); column++) {
        ec_cell value = ec_cell_at(row, column);
        if (value.type != EC_CELL_MISSING) {
            ec_node_attribute(reader, table->header.cells[column].text,
                              ec_cell_value(value, &reader->scratch));
        }
    }
    reader->place = row->start;
    return ec_check_row(reader, table, row, error) &&
           ec_builder_node(reader->builder,
                           ec_cell_id(table, cell, &reader->scratch, reader->warnings), &node,
                           error) &&
           ec_name_node(reader, node, error);
}

bool ec_read_node_table(ec_reader *reader, bool *fits, ec_error *error) {
    ec_table table;
    size_t matches = 0;
    uint32_t linked = reader->builder->node_count;
    ec_find_header(reader, EC_ROWS_OF_NODES, &table);
    if (!ec_choose_id(reader, &table, SIZE_MAX, &matches, error)) {
        return false;
    }
    if (table.header_is_guessed && table.header.count > 0 &&
        ec_builder_find(reader->builder, ec_cell_at(&table.header, table.id).text) != EC_NONE) {
        /* The first row names a node, so it is no header. */
        table.data = table.header_at;
        table.header.count = 0;
        matches++;
    }
    *fits = 2 * matches >= linked;
    bool ok = true;
    for (ec_row row; ok && *fits && ec_next_row(&table.data, &row, NULL);) {
        ok = read_node(reader, &table, &row, error);
    }
    if (*fits && matches < linked) {
        ec_warn(reader->warnings, "unlisted-nodes",
                "The edges name %zu nodes that the table of nodes lacks. They were added.",
                linked - matches);
    }
    return ok && ec_buffer_ok(&reader->scratch, error);
}
