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

/* Whether splitting a row at spaces too would shift its columns, because a cell after the ends is
 * empty or has text with spaces. */
static bool would_shift(const ec_row *row) {
    for (size_t column = 2; column < ec_stored_cells(row); column++) {
        ec_text cell = row->cells[column].text;
        if (cell.size == 0 ? row->count > 4
                           : cell.data[0] != '#' && ec_text_contains(cell, " ") &&
                                 !ec_is_numeral(ec_text_take_word(&cell))) {
            return true;
        }
    }
    return false;
}

/* Moves to the next line that has a space before a letter, or to the end. */
static void skip_to_spaced_text(ec_row_cursor *cursor) {
    const char *start = cursor->text.data + cursor->offset;
    const char *end = cursor->text.data + cursor->text.size;
    const char *at = start;
    while ((at = memchr(at, ' ', (size_t)(end - at))) && at + 1 < end &&
           (unsigned char)at[1] < 'A') {
        at++;
    }
    const char *line = at ? memrchr(start, '\n', (size_t)(at - start)) : end - 1;
    cursor->offset = line ? (size_t)(line + 1 - cursor->text.data) : cursor->offset;
}

/* Whether the rows start with two words between tabs, and splitting at spaces too would shift the
 * columns of some row, anywhere in the file. */
static bool needs_tabs(ec_text text) {
    ec_row_cursor cursor = {.text = text, .separator = '\t'};
    bool is_needed = false;
    ec_row row;
    for (size_t rows = 1; ec_next_row(&cursor, &row, NULL); rows++) {
        for (size_t column = 0; column < 2; column++) {
            ec_text cell = ec_cell_at(&row, column).text;
            if (cell.size == 0 || ec_text_contains(cell, " ")) {
                return false;
            }
        }
        is_needed |= would_shift(&row);
        if (rows >= EC_SAMPLE_ROWS && is_needed) {
            break;
        }
        if (rows >= EC_SAMPLE_ROWS) {
            skip_to_spaced_text(&cursor);
        }
    }
    return is_needed;
}

/* Whether spaces separate the cells although `rival` does too: "a b 2,5" also splits at commas, and
 * "1, 2, 3" also at spaces. */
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
        ec_offer(ec_warn(reader->warnings, "skipped-title",
                         "Line %zu was taken for a title, and skipped. If so, add header=true; if "
                         "it is data, header=false.",
                         line),
                 "header=true header=false");
    }
}
