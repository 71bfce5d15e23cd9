#include "read/table/sample.h"

#include <string.h>

enum {
    SAMPLE_BYTES = 1 << 20
};

ec_row_cursor ec_shortened(ec_row_cursor cursor) {
    cursor.text.size = EC_MIN(cursor.text.size, cursor.offset + SAMPLE_BYTES);
    return cursor;
}

ec_table_sample ec_sample_table(ec_row_cursor cursor) {
    ec_table_sample seen = {0};
    cursor = ec_shortened(cursor);
    size_t votes = 0;
    for (ec_row row; seen.rows < EC_SAMPLE_ROWS && ec_next_row(&cursor, &row, NULL); seen.rows++) {
        ec_cell third = ec_cell_at(&row, 2);
        seen.split += row.count >= 2 && !row.bad_quote;
        seen.numeric_ends +=
            ec_cell_is_numeric(ec_cell_at(&row, 0)) && ec_cell_is_numeric(ec_cell_at(&row, 1));
        seen.weighted += ec_cell_is_numeric(third) || ec_text_starts_any_case(third.text, "{");
        seen.usual_width = votes == 0 ? row.count : seen.usual_width;
        votes = row.count == seen.usual_width ? votes + 1 : votes - 1;
    }
    return seen;
}

bool ec_is_rectangular(ec_row_cursor cursor) {
    size_t width = ec_sample_table(cursor).usual_width;
    ec_row row;
    for (size_t i = 0; i < EC_SAMPLE_ROWS && ec_next_row(&cursor, &row, NULL); i++) {
        if (row.count != width) {
            return false;
        }
    }
    return true;
}

/* Whether every row of the file starts with two words between tabs, and a later cell is empty or
 * has text with spaces. Splitting at spaces would then shift the columns. */
static bool needs_tabs(ec_text text) {
    ec_row_cursor cursor = {.text = text, .separator = '\t'};
    ec_row row;
    if (!ec_next_row(&cursor, &row, NULL)) {
        return false;
    }
    cursor.offset = (size_t)(row.start - text.data);
    size_t size = text.size - cursor.offset;
    bool is_needed = false;
    if (row.count < 3 && !memchr(row.start, ' ', size)) {
        return false;
    }
    if (!memchr(row.start, ' ', size)) {
        cursor = ec_shortened(cursor);
    }
    while (ec_next_row(&cursor, &row, NULL)) {
        for (size_t column = 0; column < EC_MAX(ec_stored_cells(&row), 2); column++) {
            ec_text cell = ec_cell_at(&row, column).text;
            bool would_shift = cell.size == 0 || memchr(cell.data, ' ', cell.size);
            if (would_shift && column < 2) {
                return false;
            }
            is_needed |=
                would_shift &&
                (cell.size == 0 ? row.count > 4
                                : cell.data[0] != '#' && !ec_is_numeral(ec_text_take_word(&cell)));
        }
    }
    return is_needed;
}

/* Rows of "a b 2,5" split at commas too, and "1, 2, 3" at spaces. */
static bool spaces_fit_better(ec_text text, char rival) {
    ec_row_cursor cursor = ec_shortened((ec_row_cursor){.text = text, .separator = ' '});
    ec_table_sample seen = ec_sample_table(cursor);
    for (ec_row row; cursor.lines < EC_SAMPLE_ROWS && ec_next_row(&cursor, &row, NULL);) {
        for (size_t end = 0; end < 2; end++) {
            ec_cell cell = ec_cell_at(&row, end);
            if (!ec_cell_is_quoted(cell) && memchr(cell.text.data, rival, cell.text.size)) {
                return false;
            }
        }
    }
    return seen.numeric_ends == seen.rows ||
           (rival == ',' && seen.usual_width == 3 && seen.weighted == seen.rows);
}

static bool is_tuple(ec_text text) {
    return text.size > 2 && text.data[0] == '(' && text.data[text.size - 1] == ')';
}

static char choose_separator(ec_text text) {
    char best = ',';
    size_t most = 0;
    for (const char *separator = EC_SEPARATORS; *separator; separator++) {
        ec_table_sample seen =
            ec_sample_table((ec_row_cursor){.text = text, .separator = *separator});
        /* Ids and titles hold spaces, so spaces must do clearly better to win. */
        size_t score = *separator == ' ' ? seen.split : 2 * seen.split;
        if (score > most) {
            best = *separator;
            most = score;
        }
    }
    ec_row first;
    bool starts_with_tuples =
        ec_next_row(&(ec_row_cursor){.text = text, .separator = ' '}, &first, NULL) &&
        best == ',' && is_tuple(first.cells[0].text) && is_tuple(ec_cell_at(&first, 1).text);
    if (starts_with_tuples ||
        (best != ' ' && spaces_fit_better(text, best) && !(best == '\t' && needs_tabs(text)))) {
        return ' ';
    }
    return best;
}

ec_row_cursor ec_first_row(const ec_reader *reader) {
    ec_row_cursor cursor = {.text = reader->text, .separator = reader->options->separator};
    if (reader->stated_header != EC_AUTO) {
        cursor.separator = '\t';
    } else if (!cursor.separator) {
        cursor.separator = choose_separator(reader->text);
    }
    return cursor;
}

void ec_warn_of_title(const ec_reader *reader, size_t line) {
    if (reader->options->header == EC_AUTO) {
        ec_offer(
            ec_warn(reader->warnings, "skipped-title",
                    "Line %zu was taken for a title, and skipped. If it is data, add header=false.",
                    line),
            "header=false");
    }
}
