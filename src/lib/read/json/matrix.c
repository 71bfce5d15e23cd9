/* An adjacency matrix or a two-mode table as nested JSON arrays, perhaps with lists of names
 * beside it. */
#include "read/json/forms.h"

#include "read/axes.h"
#include "read/edges.h"

enum {
    SAMPLED_ROWS = 60
};

/* A matrix has rows of equal length, and no strings or containers for cells. With three columns
 * or fewer the rows are as likely to be edges, so it must then be square, and either be called a
 * matrix or have the same names on both axes. If it is not square, at least 30% of its cells
 * must be empty or zero. */
bool ec_is_json_matrix(const ec_json_graph *graph, ec_json rows) {
    const ec_json_layout *layout = &graph->layout;
    ec_json first = ec_json_first(rows);
    if (!ec_json_is_array(rows) || !ec_json_is_array(first)) {
        return false;
    }
    size_t width = ec_json_count(first, SIZE_MAX);
    bool is_square = ec_json_count(rows, width + 1) == width;
    bool is_named = rows.data == layout->adjacency.data ||
                    (layout->columns.data && ec_text_equal(layout->columns, layout->row_names));
    size_t cells = 0;
    size_t empty_cells = 0;
    size_t seen = 0;
    for (ec_json_cursor row = ec_json_enter(rows); seen < SAMPLED_ROWS && ec_json_next(&row);
         seen++) {
        for (ec_json_cursor cell = ec_json_enter(row.value); ec_json_next(&cell); cells++) {
            if (ec_json_is_container(cell.value) || ec_json_is_string(cell.value)) {
                return false;
            }
            if (ec_cell_is_no_edge(cell.value)) {
                empty_cells++;
            }
        }
    }
    if (cells != seen * width) {
        return false;
    }
    if (is_square) {
        return width >= 4 || is_named;
    }
    return width >= 4 && seen > 2 && 10 * empty_cells >= 3 * cells;
}

/* Names the rows or the columns from an array, which may be absent. Fails if it has the wrong
 * length, or an invalid or repeated name. */
static bool name_axis(ec_reader *reader, ec_axes *axes, ec_side side, ec_json names,
                      ec_error *error) {
    bool ok = true;
    for (ec_json_cursor name = ec_json_enter(names); ok && ec_json_next(&name);) {
        ec_text id;
        reader->place = name.value.data;
        ok = ec_json_id(name.value, &reader->scratch, &id, error) &&
             ec_add_axis_name(reader, axes, side, id, error);
    }
    if (ok && names.data && axes->names[side].node_count != axes->counts[side]) {
        return EC_FAIL_AT(reader, names.data, error, EC_INVALID, "invalid-matrix",
                          "There are %u names for the matrix's %llu %s.",
                          axes->names[side].node_count, (unsigned long long)axes->counts[side],
                          side == EC_SOURCE ? "rows" : "columns");
    }
    return ok;
}

/* Adds the nodes of the rows and columns: from the node list if there is one, and otherwise from
 * the names of the axes. */
static bool add_nodes(ec_json_graph *graph, ec_axes *axes, ec_error *error) {
    ec_reader *reader = graph->reader;
    if (graph->layout.mixed || !graph->layout.nodes.data) {
        return name_axis(reader, axes, EC_SOURCE, graph->layout.row_names, error) &&
               name_axis(reader, axes, EC_TARGET, graph->layout.columns, error) &&
               ec_add_axis_nodes(reader, axes, error);
    }
    if (!ec_read_json_nodes(graph, error)) {
        return false;
    }
    for (size_t side = 0; side < 2; side++) {
        ec_buffer_append(&axes->nodes[side], graph->listed.data, graph->listed.size);
        if (axes->counts[side] != graph->listed_count) {
            return EC_FAIL_AT(reader, graph->layout.nodes.data, error, EC_INVALID, "invalid-matrix",
                              "The matrix needs a row and a column for each of the %zu nodes.",
                              graph->listed_count);
        }
    }
    return ec_buffer_ok(&axes->nodes[0], error) && ec_buffer_ok(&axes->nodes[1], error);
}

static bool read_row(ec_reader *reader, const ec_axes *axes, size_t row, ec_json cells,
                     ec_error *error) {
    size_t column = 0;
    for (ec_json_cursor cell = ec_json_enter(cells); ec_json_next(&cell); column++) {
        reader->place = cell.value.data;
        if (column < axes->counts[1] &&
            !ec_add_cell(reader, ec_axis_node(axes, EC_SOURCE, row),
                         ec_axis_node(axes, EC_TARGET, column),
                         ec_json_text(cell.value, &reader->scratch), error)) {
            return false;
        }
    }
    if (ec_json_is_array(cells) && column == axes->counts[1]) {
        return true;
    }
    return EC_FAIL_AT(reader, cells.data, error, EC_INVALID, "invalid-matrix",
                      "Row %zu of the matrix is not an array of %llu numbers, as the first is.",
                      row, (unsigned long long)axes->counts[1]);
}

bool ec_read_json_matrix(ec_json_graph *graph, ec_json rows, ec_error *error) {
    ec_axes axes = {
        .counts = {ec_json_count(rows, SIZE_MAX), ec_json_count(ec_json_first(rows), SIZE_MAX)}};
    if (axes.counts[1] == 0) {
        return EC_FAIL_AT(graph->reader, rows.data, error, EC_INVALID, "invalid-matrix",
                          "A matrix is an array of arrays of numbers.");
    }
    bool ok = add_nodes(graph, &axes, error);
    ec_json_cursor row = ec_json_enter(rows);
    for (size_t number = 0; ok && ec_json_next(&row); number++) {
        ok = read_row(graph->reader, &axes, number, row.value, error);
    }
    if (ok && !axes.is_two_mode) {
        ec_merge_reverse_edges(graph->reader, 0);
    }
    ec_axes_free(&axes);
    return ok;
}
