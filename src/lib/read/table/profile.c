#include "read/table/profile.h"

#include "read/table/cells.h"

#include <math.h>
#include <stdlib.h>

static void add_to_profile(ec_profile *column, ec_cell cell) {
    double value = 0;
    if (ec_cell_is_date(cell)) {
        column->dates++;
    } else if (cell.type != EC_CELL_STRING &&
               ec_parse_local_number(cell.text, &value) != EC_NOT_A_NUMBER) {
        column->min = column->numbers == 0 ? value : fmin(column->min, value);
        column->max = column->numbers == 0 ? value : fmax(column->max, value);
        column->ever_falls |= column->numbers > 0 && value < column->last;
        column->has_unround_value |= fmod(value, 1e6) != 0;
        column->fractions += value != floor(value);
        column->zeros += value == 0;
        column->last = value;
        column->numbers++;
    } else if (ec_cell_is_word(cell)) {
        column->words++;
    }
}

void ec_profile_columns(ec_row_cursor rows, size_t max_rows, ec_profile *columns, size_t count) {
    for (size_t seen = 0; seen < max_rows && ec_enter_row(&rows); seen++, ec_leave_row(&rows)) {
        ec_cell cell;
        for (size_t column = 0; ec_next_cell(&rows, &cell); column++) {
            if (column < count) {
                add_to_profile(&columns[column], cell);
            }
        }
    }
}

bool ec_holds_times(const ec_profile *column) {
    if (column->dates > column->numbers + column->words) {
        return true;
    }
    /* Amounts of this size are mostly round, or spread widely and in no order. */
    if (column->words > 0 || !column->has_unround_value ||
        (column->ever_falls && column->max > 1.5 * column->min)) {
        return false;
    }
    static const double units[] = {1, 1e3, 1e6, 1e9};
    for (size_t i = 0; i < EC_COUNT(units); i++) {
        if (column->min >= EC_FIRST_UNIX_TIME * units[i] &&
            column->max <= EC_LAST_UNIX_TIME * units[i]) {
            return true;
        }
    }
    return false;
}

/* FNV-1a, in the upper 63 bits. */
static uint64_t hash_of(ec_text text) {
    uint64_t hash = 0xcbf29ce484222325;
    for (size_t i = 0; i < text.size; i++) {
        hash = (hash ^ (unsigned char)text.data[i]) * 0x100000001b3;
    }
    return hash << 1;
}

static int by_value(const void *left, const void *right) {
    return (*(const uint64_t *)left > *(const uint64_t *)right) -
           (*(const uint64_t *)left < *(const uint64_t *)right);
}

ec_overlap ec_overlap_of(ec_row_cursor rows, size_t left, size_t right) {
    /* Each key is a value's hash with its side in the last bit, so sorting brings equals together.
     */
    uint64_t keys[2 * EC_PROFILE_ROWS];
    size_t count = 0;
    ec_overlap found = {0};
    for (ec_row row; found.rows < EC_PROFILE_ROWS && ec_next_row(&rows, &row, NULL); found.rows++) {
        ec_cell cells[] = {ec_cell_at(&row, left), ec_cell_at(&row, right)};
        found.loops += ec_text_equal(cells[0].text, cells[1].text);
        for (size_t side = 0; side < 2; side++) {
            if (!ec_cell_is_missing(cells[side], false)) {
                keys[count++] = hash_of(cells[side].text) | side;
            }
        }
    }
    qsort(keys, count, sizeof *keys, by_value);
    for (size_t i = 0; i < count; i++) {
        found.distinct[keys[i] & 1] += i == 0 || keys[i] != keys[i - 1];
        found.shared += i > 0 && (keys[i] ^ keys[i - 1]) == 1;
    }
    size_t all = found.distinct[0] + found.distinct[1] - found.shared;
    found.similarity = (double)found.shared / (double)EC_MAX(all, 1);
    return found;
}
