/* Adjacency matrices and two-mode tables in delimited text, with or without names. */
#include "read/axes.h"
#include "read/edges.h"
#include "read/format.h"
#include "read/table/header.h"
#include "read/table/margins.h"
#include "read/table/names.h"

#include <math.h>

/* Where a matrix's names and cells are. */
typedef struct {
    ec_row_cursor header;
    ec_row_cursor data;
    size_t title_line;
    bool has_header;
    bool has_corner; /* a cell above the rows' names */
    bool corner_is_blank;
    bool has_row_names;
    bool names_edge_columns;
    bool repeats_name;   /* the first column has the name of the first row */
    bool has_own_column; /* some column has that name */
    size_t width;        /* the number of cells after a row's name */
    ec_margins margins;
    ec_axes axes; /* the names, without those of the margins */
} shape;

/* What the cells of the first rows hold, as evidence for a matrix and against an edge list. */
typedef struct {
    bool has_words;
    size_t later_cells; /* after each row's first */
    size_t later_voids;
    double largest[2]; /* in the first two columns, and in the rest */
    bool has_even_diagonal;
    bool is_mirrored; /* the first row and the first column */
} contents;

static bool is_value(ec_cell cell) {
    double number = 0;
    return cell.type == EC_CELL_MISSING || ec_cell_is_numeric(cell) ||
           ec_parse_local_number(cell.text, &number) != EC_NOT_A_NUMBER ||
           ec_cell_is_no_edge(cell.text) || ec_cell_is_boolean(cell.text) ||
           ec_text_is_any_case(cell.text, "nan");
}

static bool numbers_columns(const ec_row *row) {
    return ec_row_counts_from(row, 0) || ec_row_counts_from(row, 1);
}

/* Whether the cells are words or whole numbers that all differ, as weights seldom are. */
static bool could_be_ids(const ec_cell *cells, size_t count) {
    bool could = true;
    for (size_t i = 0; could && i < EC_MIN(count, EC_SAMPLE_ROWS); i++) {
        uint64_t number = 0;
        could = !is_value(cells[i]) || ec_parse_unsigned(cells[i].text, UINT64_MAX, &number);
        for (size_t earlier = 0; earlier < i; earlier++) {
            could &= !ec_text_equal(cells[earlier].text, cells[i].text);
        }
    }
    return could;
}

static size_t count_rows(ec_row_cursor cursor, size_t limit) {
    size_t rows = 0;
    for (ec_cell name; rows <= limit && ec_enter_row(&cursor); rows++) {
        ec_next_cell(&cursor, &name);
        ec_leave_row(&cursor);
    }
    return rows;
}

/* Counts the next row's cells. Blank ones count too, since they may stand for zeros. */
static size_t count_cells(ec_row_cursor cursor) {
    size_t cells = 0;
    ec_enter_row(&cursor);
    for (ec_cell cell; ec_next_cell(&cursor, &cell);) {
        cells++;
    }
    return cells;
}

/* Whether there is one column more than there are rows, and the first could hold ids. */
static bool has_numbers_for_names(ec_row_cursor cursor, size_t width) {
    ec_cell firsts[EC_SAMPLE_ROWS];
    size_t count = 0;
    bool fits = width > 4 && count_rows(cursor, width) + 1 == width;
    for (; fits && count < EC_SAMPLE_ROWS && ec_enter_row(&cursor) &&
           ec_next_cell(&cursor, &firsts[count]);
         count++) {
        ec_leave_row(&cursor);
    }
    return fits && could_be_ids(firsts, count);
}

static bool find_shape(const ec_reader *reader, shape *found) {
    ec_row top;
    ec_row second;
    ec_row_cursor next = ec_first_row(reader);
    size_t width = ec_sample_table(next).usual_width;
    for (size_t titles = 0;; titles++) {
        found->header = next;
        if (!ec_next_row(&next, &top, NULL)) {
            return false;
        }
        if (titles == EC_MAX_TITLE_ROWS || is_value(top.cells[0]) ||
            (top.count > 1 && !ec_is_group_title(&top, next)) || width < 3 ||
            reader->options->header == EC_FALSE) {
            break;
        }
        found->title_line = top.line;
    }
    found->data = next;
    if (!ec_next_row(&next, &second, NULL)) {
        second = top;
    }
    /* A row of units, such as "-" or "kg", may stand between the header and the first named row. */
    ec_row third;
    ec_row_cursor after_units = next;
    if (top.cells[0].text.size == 0 && second.cells[0].text.size == 0 &&
        !ec_cell_is_numeric(ec_cell_at(&second, 1)) && ec_next_row(&next, &third, NULL) &&
        third.cells[0].text.size > 0 && reader->options->header != EC_FALSE) {
        found->title_line = second.line;
        found->data = after_units;
        second = third;
    }
    bool has_words = !is_value(ec_cell_at(&top, 1)) ||
                     !is_value(top.cells[EC_MIN(top.count, EC_MAX_CELLS) - 1]) ||
                     top.cells[0].text.size == 0;
    bool is_short = top.count + 1 == second.count && count_cells(found->header) == top.count;
    bool has_names =
        has_words || is_short || (!is_value(top.cells[0]) && is_value(second.cells[0])) ||
        (numbers_columns(&top) &&
         (top.count > 3 || count_rows(found->data, top.count) == top.count)) ||
        (top.count > 3 && is_value(second.cells[0]) && could_be_ids(top.cells, top.count) &&
         count_rows(found->data, top.count) == top.count) ||
        (ec_text_equal(ec_cell_at(&top, 1).text, second.cells[0].text) && !is_value(top.cells[0]));
    found->has_header =
        reader->options->header == EC_AUTO ? has_names : reader->options->header == EC_TRUE;
    found->data = found->has_header ? found->data : found->header;
    found->corner_is_blank = found->has_header && (top.cells[0].text.size == 0 || is_short);
    found->has_row_names = found->corner_is_blank ||
                           has_numbers_for_names(found->data, top.count) ||
                           !is_value((found->has_header ? &second : &top)->cells[0]) ||
                           (found->has_header && !is_value(top.cells[0]) &&
                            (ec_text_equal(ec_cell_at(&top, 1).text, second.cells[0].text) ||
                             ec_name_is_one_of(top.cells[0].text, " id name node unnamed0 ")));
    found->repeats_name = found->has_header && !is_value(second.cells[0]) &&
                          ec_text_equal(ec_cell_at(&top, !is_short).text, second.cells[0].text);
    found->has_corner = found->has_header && found->has_row_names && !is_short;
    found->names_edge_columns =
        found->has_header &&
        (ec_ends_in_header(reader->options, &top).certainty >= EC_NAMES_LIKELY ||
         ec_find_column(&top, " weight value ") != EC_NO_COLUMN);
    found->axes.counts[1] = found->has_header ? top.count - found->has_corner
                                              : count_cells(found->data) - found->has_row_names;
    found->width = found->axes.counts[1];
    for (size_t i = 1;
         found->has_header && found->has_row_names && i < EC_MIN(top.count, EC_MAX_CELLS); i++) {
        found->has_own_column |= ec_text_equal(top.cells[i].text, second.cells[0].text);
    }
    return found->width > 0;
}

static bool is_skipped(const shape *found, size_t column) {
    return found->margins.skips_column && found->margins.skips_column[column];
}

static bool read_names(ec_reader *reader, shape *found, uint64_t max_rows, ec_error *error) {
    ec_row_cursor cursor = found->header;
    ec_cell cell;
    bool ok = true;
    ec_enter_row(&cursor);
    for (size_t i = 0; ok && found->has_header && i < found->has_corner + found->width &&
                       ec_next_cell(&cursor, &cell);
         i++) {
        reader->place = cell.text.data;
        ok = i < found->has_corner || is_skipped(found, i - found->has_corner) ||
             ec_add_axis_name(reader, &found->axes, EC_TARGET,
                              ec_cell_value(cell, &reader->scratch), error);
    }
    for (cursor = found->data; ok && found->axes.counts[0] < max_rows && ec_enter_row(&cursor) &&
                               ec_next_cell(&cursor, &cell);
         ec_leave_row(&cursor)) {
        reader->place = cell.text.data;
        found->axes.counts[0]++;
        ok =
            !found->has_row_names || ec_add_axis_name(reader, &found->axes, EC_SOURCE,
                                                      ec_cell_value(cell, &reader->scratch), error);
    }
    return ok;
}

static bool read_axes(ec_reader *reader, shape *found, ec_error *error) {
    ec_grid grid = {
        .rows = found->data, .has_row_names = found->has_row_names, .axes = &found->axes};
    if (!read_names(reader, found, UINT64_MAX, error) ||
        !ec_find_margins(reader, grid, &found->margins, error)) {
        return false;
    }
    if (found->margins.skipped_columns == 0 && !found->margins.skips_last_row) {
        return true;
    }
    uint64_t rows = found->axes.counts[0] - (found->margins.skips_last_row ? 1 : 0);
    ec_axes_free(&found->axes);
    found->axes = (ec_axes){.counts = {0, found->width - found->margins.skipped_columns}};
    return read_names(reader, found, rows, error);
}

static void shape_free(shape *found) {
    ec_axes_free(&found->axes);
    ec_arena_free(&found->margins.arena);
}

static contents sample_contents(const shape *found) {
    contents seen = {.has_even_diagonal = true, .is_mirrored = true};
    double top[EC_SAMPLE_ROWS] = {0};
    ec_row_cursor cursor = found->data;
    for (size_t row = 0; row < EC_SAMPLE_ROWS && !seen.has_words && ec_enter_row(&cursor);
         row++, ec_leave_row(&cursor)) {
        ec_cell cell;
        if (found->has_row_names) {
            ec_next_cell(&cursor, &cell);
        }
        for (size_t column = 0; column < EC_MAX_CELLS && ec_next_cell(&cursor, &cell); column++) {
            double value = 0;
            value = ec_parse_local_number(cell.text, &value) == EC_NOT_A_NUMBER
                        ? !ec_cell_is_no_edge(cell.text)
                        : value;
            if (row == 0 && column < EC_SAMPLE_ROWS) {
                top[column] = value;
            }
            seen.has_words |= !is_value(cell);
            seen.later_cells += column > 0;
            seen.later_voids += column > 0 && value == 0;
            seen.largest[column >= 2] = fmax(seen.largest[column >= 2], fabs(value));
            seen.has_even_diagonal &= column != row || value == top[0];
            seen.is_mirrored &= column != 0 || value == top[row];
        }
    }
    return seen;
}

static bool is_sparse(contents seen) {
    return 5 * seen.later_voids >= seen.later_cells && seen.largest[0] <= 2 * seen.largest[1];
}

/* Whether the table is more likely a matrix than an edge list. A narrow or small one is not, and
 * gets a warning when it is read as edges. */
static bool fits(const shape *found, contents seen) {
    const ec_axes *axes = &found->axes;
    uint64_t columns = axes->counts[1];
    bool has_words_for_rows = found->has_row_names && !ec_axis_is_numbered(axes, EC_SOURCE);
    if (ec_axes_match(axes)) {
        return columns >= 3 || has_words_for_rows;
    }
    if ((found->repeats_name && found->corner_is_blank) ||
        (found->margins.skips_last_row && found->margins.skipped_columns > 0 &&
         !found->names_edge_columns)) {
        return true;
    }
    if (seen.has_words || found->names_edge_columns || columns + found->has_row_names < 4 ||
        axes->counts[0] < 2) {
        return false;
    }
    bool is_plain = found->has_header || found->has_row_names || axes->counts[0] == columns ||
                    columns > 5 || seen.largest[0] + seen.largest[1] <= 2;
    return (is_sparse(seen) && is_plain &&
            (found->has_header || axes->counts[0] > 2 || columns > 5)) ||
           (axes->counts[0] == columns && (seen.has_even_diagonal || seen.is_mirrored)) ||
           (found->corner_is_blank && has_words_for_rows && columns > 3);
}

static bool is_matrix(ec_reader *reader) {
    shape found = {0};
    ec_error ignored;
    ec_table table = {.data = ec_first_row(reader)};
    if (!find_shape(reader, &found) ||
        (ec_find_commented_header(reader, &table) && table.ends.certainty != EC_NAMES_UNKNOWN)) {
        return false;
    }
    /* These need no pass over the file, and rule out nearly every edge list. */
    contents seen = sample_contents(&found);
    bool is_narrow = found.axes.counts[1] + found.has_row_names < 4 && !found.corner_is_blank;
    bool may_be =
        (!seen.has_words || found.repeats_name || found.has_own_column) && !is_narrow &&
        (is_sparse(seen) || found.axes.counts[1] + 1 >= ec_sample_table(found.data).rows ||
         found.corner_is_blank);
    bool is_matrix =
        may_be && (read_axes(reader, &found, &ignored)
                       ? fits(&found, seen)
                       : found.corner_is_blank && !found.names_edge_columns && is_sparse(seen));
    if (is_matrix && found.axes.counts[0] != found.axes.counts[1] && !found.corner_is_blank) {
        ec_offer(
            ec_warn(
                reader->warnings, "assumed-format",
                "The table was read as a two-mode matrix, of rows against columns. Say which with "
                "input_format=matrix or input_format=edges."),
            "input_format=matrix input_format=edges");
    }
    shape_free(&found);
    reader->place = NULL;
    return is_matrix;
}

static bool read_row(ec_reader *reader, const shape *found, ec_row_cursor *cursor, size_t row,
                     ec_error *error) {
    uint32_t node = ec_axis_node(&found->axes, EC_SOURCE, row);
    uint64_t columns = found->width;
    size_t column = 0;
    size_t kept = 0;
    ec_cell cell;
    reader->place = cursor->text.data + cursor->offset;
    if (found->has_row_names) {
        ec_next_cell(cursor, &cell);
    }
    for (; ec_next_cell(cursor, &cell) && (column < columns || cell.text.size == 0); column++) {
        reader->place = cell.text.data;
        if (column < columns && !is_skipped(found, column) &&
            !ec_add_typed_cell(reader, node, ec_axis_node(&found->axes, EC_TARGET, kept++), cell,
                               error)) {
            return false;
        }
        cell.text.size = 0;
    }
    bool ends_blank =
        cursor->separator != ' ' && cursor->text.data[cursor->offset - 1] == cursor->separator;
    return (cell.text.size == 0 && column + ends_blank >= columns) ||
           EC_FAIL(error, EC_UNPARSABLE, "invalid-matrix",
                   "Line %zu has %s cells than the matrix's %llu columns. Mend it, or see header=, "
                   "separator= and input_format=.",
                   cursor->lines + 1, column < columns ? "fewer" : "more",
                   (unsigned long long)columns);
}

static bool read_matrix(ec_reader *reader, ec_error *error) {
    shape found = {0};
    bool ok =
        (find_shape(reader, &found) ||
         EC_FAIL(error, EC_INVALID, "empty-graph", "The matrix has no cells. Check separator=.")) &&
        read_axes(reader, &found, error) && ec_add_axis_nodes(reader, &found.axes, error);
    ec_row_cursor cursor = found.data;
    for (size_t row = 0; ok && row < found.axes.counts[0] && ec_enter_row(&cursor);
         row++, ec_leave_row(&cursor)) {
        ok = read_row(reader, &found, &cursor, row, error);
    }
    if (ok && !found.axes.is_two_mode) {
        ec_merge_reverse_edges(reader, 0);
    }
    if (found.title_line) {
        ec_warn_of_title(reader, found.title_line);
    }
    reader->has_edge_list = true;
    reader->reading->settled.header = found.has_header ? EC_TRUE : EC_FALSE;
    reader->reading->settled.separator = cursor.separator;
    ec_warn_of_margins(reader, &found.margins);
    shape_free(&found);
    return ok;
}

const ec_format ec_matrix_format = {.recognises = is_matrix,
                                    .takes = EC_TAKES_HEADER | EC_TAKES_SEPARATOR,
                                    .is_guess = true,
                                    .read = read_matrix};
