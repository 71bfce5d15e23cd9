#include "read/table/margins.h"

#include "read/vocabulary.h"

#include <math.h>

#define EXACT 1e-9

static bool last_is_total(const ec_axes *axes, ec_side side) {
    const ec_builder *names = &axes->names[side];
    return names->node_count > 0 &&
           ec_is_total_name(ec_builder_node_id(names, names->node_count - 1));
}

static bool agrees(double sum, double stated, double tolerance) {
    return fabs(sum - stated) <= tolerance * fabs(sum);
}

typedef struct {
    bool rows_add_up;    /* to the last column */
    bool columns_add_up; /* to the last row */
} sums;

/* Tests whether the last column and the last row hold sums. Unless one is named like a total, which
 * raises the tolerance, it stops at the first row that does not add up. */
static sums check_sums(ec_grid grid, double tolerance, double *column_sums) {
    size_t rows = grid.axes->counts[EC_SOURCE];
    size_t columns = grid.axes->counts[EC_TARGET];
    sums found = {.rows_add_up = true, .columns_add_up = true};
    double total = 0;
    for (size_t row = 0;
         row < rows && (found.rows_add_up || tolerance > EXACT) && ec_enter_row(&grid.rows);
         row++, ec_leave_row(&grid.rows)) {
        ec_cell cell;
        double sum = 0;
        if (grid.has_row_names) {
            ec_next_cell(&grid.rows, &cell);
        }
        for (size_t column = 0; column < columns; column++) {
            double value = 0;
            bool has_value = ec_next_cell(&grid.rows, &cell) &&
                             ec_parse_local_number(cell.text, &value) != EC_NOT_A_NUMBER;
            value = has_value ? value : 0;
            if (!has_value && row + 1 == rows && column + 1 == columns && grid.has_row_names) {
                break; /* the corner may be blank */
            }
            found.rows_add_up &= column + 1 < columns || agrees(sum, value, tolerance);
            found.columns_add_up &= row + 1 < rows || agrees(column_sums[column], value, tolerance);
            sum += value;
            total += fabs(value);
            column_sums[column] += value;
        }
    }
    return total > 0 ? found : (sums){0};
}

static void find_totals(ec_grid grid, double *column_sums, ec_margins *margins) {
    bool is_named[] = {last_is_total(grid.axes, EC_SOURCE), last_is_total(grid.axes, EC_TARGET)};
    sums found =
        check_sums(grid, is_named[0] || is_named[1] ? EC_TOTAL_TOLERANCE : EXACT, column_sums);
    bool has_both = found.rows_add_up && found.columns_add_up;
    margins->skips_last_row = has_both || (found.columns_add_up && is_named[EC_SOURCE]);
    margins->skips_column[grid.axes->counts[EC_TARGET] - 1] =
        has_both || (found.rows_add_up && is_named[EC_TARGET]);
}

/* If each row has a column of its name, marks the other columns as attributes, unless one of them
 * has a number for its name. */
static void find_attributes(const ec_axes *axes, ec_margins *margins) {
    const ec_builder *rows = &axes->names[EC_SOURCE];
    const ec_builder *columns = &axes->names[EC_TARGET];
    uint32_t kept_rows =
        rows->node_count - (margins->skips_last_row && rows->node_count > 0 ? 1 : 0);
    bool fits = kept_rows > 1 && columns->node_count > kept_rows;
    for (uint32_t row = 0; fits && row < kept_rows; row++) {
        fits = ec_builder_find(columns, ec_builder_node_id(rows, row)) != EC_NONE;
    }
    for (uint32_t column = 0; fits && column < columns->node_count; column++) {
        ec_text name = ec_builder_node_id(columns, column);
        fits = ec_builder_find(rows, name) != EC_NONE || !ec_is_numeral(name);
    }
    for (uint32_t column = 0; fits && column < columns->node_count; column++) {
        margins->skips_column[column] |=
            ec_builder_find(rows, ec_builder_node_id(columns, column)) == EC_NONE;
    }
}

bool ec_find_margins(const ec_reader *reader, ec_grid grid, ec_margins *margins, ec_error *error) {
    size_t columns = grid.axes->counts[EC_TARGET];
    margins->skips_column = EC_ARRAY(&margins->arena, bool, columns);
    double *column_sums = EC_ARRAY(&margins->arena, double, columns);
    if (!ec_arena_ok(&margins->arena, error)) {
        return false;
    }
    if (columns > 2 && grid.axes->counts[EC_SOURCE] > 2) {
        find_totals(grid, column_sums, margins);
    }
    if (reader->options->bipartite != EC_TRUE) {
        find_attributes(grid.axes, margins);
    }
    for (size_t column = 0; column < columns; column++) {
        margins->skipped_columns += margins->skips_column[column] ? 1 : 0;
    }
    return true;
}

void ec_warn_of_margins(const ec_reader *reader, const ec_margins *margins) {
    if (margins->skipped_columns > 0 || margins->skips_last_row) {
        ec_warn(reader->warnings, "skipped-margins",
                "%s%zu of the columns hold sums or attributes, so they are no nodes.",
                margins->skips_last_row ? "The last row and " : "", margins->skipped_columns);
    }
}
