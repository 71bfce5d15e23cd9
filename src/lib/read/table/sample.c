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

/* Rows of "a b 2,5" split at commas too, and "1, 2, 3" at spaces. */
static bool spaces_fit_better(ec_text text, char rival) {
    ec_row_cursor cursor = ec_shortened((ec_row_cursor){text, ' ', 0, 0});
    ec_table_sample seen = ec_sample_table(cursor);
    for (ec_row row; cursor.lines < EC_SAMPLE_ROWS && ec_next_row(&cursor, &row, NULL);) {
        for (size_t end = 0; end < 2; end++) {
            ec_cell cell = ec_cell_at(&row, end);
            if (!cell.quoted && memchr(cell.text.data, rival, cell.text.size)) {
                return false;
            }
        }
    }
    return seen.numeric_ends == seen.rows ||
           (rival == ',' && seen.usual_width == 3 && seen.weighted == seen.rows);
}

static char choose_separator(ec_text text) {
    char best = ',';
    size_t most = 0;
    for (const char *separator = EC_SEPARATORS; *separator; separator++) {
        ec_table_sample seen = ec_sample_table((ec_row_cursor){text, *separator, 0, 0});
        /* Ids and titles hold spaces, so spaces must do clearly better to win. */
        size_t score = *separator == ' ' ? seen.split : 2 * seen.split;
        if (score > most) {
            best = *separator;
            most = score;
        }
    }
    if (best != ' ' && spaces_fit_better(text, best)) {
        return ' ';
    }
    return best;
}

ec_row_cursor ec_first_row(const ec_reader *reader) {
    ec_row_cursor cursor = {reader->text, reader->options->separator, 0, 0};
    if (!cursor.separator) {
        cursor.separator = choose_separator(reader->text);
    }
    return cursor;
}

void ec_warn_of_title(const ec_reader *reader, size_t line) {
    if (reader->options->header == EC_AUTO) {
        ec_warn(reader->warnings, "skipped-title",
                "Line %zu was taken for a title, and skipped. If it is data, add header=false.",
                line);
    }
}
