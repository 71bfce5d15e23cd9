#include "read/table/node_table.h"

#include "read/nodes.h"
#include "read/table/cell_values.h"
#include "read/table/columns.h"

#define ID_NAMES " id node nodeid vertex name label key sharedname suid "

/* Leaves the table with no header if none of its first rows has such a name. */
static void find_header(const ec_reader *reader, ec_table *table) {
    ec_row_cursor top = ec_first_row(reader);
    bool is_list = ec_sample_table(top).usual_width == 1;
    table->data = top;
    for (size_t i = 0; i <= EC_MAX_TITLE_ROWS && ec_next_row(&table->data, &table->header, NULL);
         i++) {
        table->ends = ec_ends_in_header(reader->options, &table->header);
        if (table->ends.certainty >= EC_NAMES_LIKELY ||
            (ec_find_column(&table->header, ID_NAMES) != EC_NO_COLUMN &&
             (is_list || table->header.count > 1))) {
            table->width = table->header.count;
            return;
        }
    }
    *table = (ec_table){.data = top, .width = is_list ? 1 : 0};
}

bool ec_is_node_table(const ec_reader *reader) {
    ec_table table = {0};
    find_header(reader, &table);
    bool names_ends = table.ends.certainty >= EC_NAMES_LIKELY ||
                      (table.ends.certainty == EC_NAMES_POSSIBLE &&
                       EC_MAX(table.ends.source, table.ends.target) <= 2);
    if (table.width == 0 || names_ends ||
        ec_column_given(&table, reader->options->members) != EC_NO_COLUMN) {
        return false;
    }
    size_t id = table.header.count > 0 ? ec_find_column(&table.header, ID_NAMES) : 0;
    ec_text ids[EC_SAMPLE_ROWS];
    ec_row row;
    /* In a list of edges it would repeat, and in a matrix it would name a column. */
    for (size_t count = 0; count < EC_SAMPLE_ROWS && ec_next_row(&table.data, &row, NULL);
         count++) {
        ids[count] = ec_cell_at(&row, id).text;
        for (size_t i = 0; i < count; i++) {
            if (ids[i].size > 0 && ec_text_equal(ids[i], ids[count])) {
                return false;
            }
        }
        for (size_t i = 0; count == 0 && i < EC_MIN(table.header.count, EC_MAX_CELLS); i++) {
            if (ids[0].size > 0 && ec_text_equal(table.header.cells[i].text, ids[0])) {
                return false;
            }
        }
    }
    return true;
}

/* The column that has most of the graph's ids. */
static size_t choose_id(ec_reader *reader, const ec_table *table, size_t *matches) {
    size_t best = 0;
    for (size_t column = 0; column < EC_MIN(table->width, EC_MAX_ATTRIBUTES); column++) {
        if (column > 0 && !ec_name_is_one_of(table->header.cells[column].text, ID_NAMES)) {
            continue;
        }
        size_t count = 0;
        ec_row_cursor cursor = table->data;
        for (ec_row row; ec_next_row(&cursor, &row, NULL);) {
            count += ec_builder_find(reader->builder,
                                     ec_cell_id(reader, ec_cell_at(&row, column))) != EC_NONE
                         ? 1
                         : 0;
        }
        bool is_named_id = ec_name_is_one_of(ec_cell_at(&table->header, column).text, " id ");
        if (count > *matches || (count == *matches && is_named_id)) {
            *matches = count;
            best = column;
        }
    }
    return best;
}

static bool read_node(ec_reader *reader, const ec_table *table, const ec_row *row, size_t id,
                      ec_error *error) {
    uint32_t node = 0;
    if (ec_cell_at(row, id).text.size == 0) {
        return true;
    }
    for (size_t column = 0; column < EC_MIN(table->header.count, EC_MAX_CELLS); column++) {
        ec_node_attribute(reader, table->header.cells[column].text,
                          ec_cell_value(ec_cell_at(row, column), &reader->scratch));
    }
    reader->place = row->start;
    return ec_check_row(reader, table, row, error) &&
           ec_builder_node(reader->builder, ec_cell_id(reader, ec_cell_at(row, id)), &node,
                           error) &&
           ec_name_node(reader, node, error);
}

bool ec_read_node_table(ec_reader *reader, bool *fits, ec_error *error) {
    ec_table table = {0};
    size_t matches = 0;
    uint32_t linked = reader->builder->node_count;
    find_header(reader, &table);
    size_t id = choose_id(reader, &table, &matches);
    *fits = 2 * matches >= linked;
    bool ok = true;
    for (ec_row row; ok && *fits && ec_next_row(&table.data, &row, NULL);) {
        ok = read_node(reader, &table, &row, id, error);
    }
    if (*fits && matches < linked) {
        ec_warn(reader->warnings, "unlisted-nodes",
                "The edges name %zu nodes that the table of nodes lacks. They were added.",
                linked - matches);
    }
    return ok && ec_buffer_ok(&reader->scratch, error);
}
