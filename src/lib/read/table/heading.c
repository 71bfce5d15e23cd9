#include "read/table/heading.h"

#include "read/table/columns.h"

#include <string.h>

/* A name that is an id further down is no name. `cursor` is past the row. */
static bool recurs(const ec_row *first, size_t source, size_t target, ec_row_cursor cursor) {
    size_t ends[] = {source, target};
    for (ec_row row; ec_next_row(&cursor, &row, NULL);) {
        for (size_t i = 0; i < 4; i++) {
            if (ec_text_equal(ec_cell_at(first, ends[i / 2]).text,
                              ec_cell_at(&row, ends[i % 2]).text)) {
                return true;
            }
        }
    }
    return false;
}

/* As node1 is like node7. */
static bool is_like_next(const ec_row *first, size_t column, ec_row_cursor cursor) {
    ec_row row;
    ec_text name = ec_cell_at(first, column).text;
    ec_text next = ec_next_row(&cursor, &row, NULL) ? ec_cell_at(&row, column).text : name;
    return next.size >= name.size && name.size > 0 &&
           memcmp(name.data, next.data, name.size - 1) == 0;
}

static bool has_number(const ec_row *row) {
    for (size_t column = 0; column < EC_MIN(row->count, EC_MAX_CELLS); column++) {
        if (ec_cell_is_numeric(row->cells[column])) {
            return true;
        }
    }
    return false;
}

static bool names_both_ends(const ec_reader *reader, ec_table *table) {
    ec_named_ends ends = ec_ends_in_header(reader->options, &table->header);
    ec_row_cursor rest = table->data;
    rest.text = reader->text;
    table->ends = ends;
    return ends.certainty == EC_NAMES_CERTAIN ||
           (ends.certainty == EC_NAMES_LIKELY && !has_number(&table->header) &&
            !is_like_next(&table->header, ends.source, rest) &&
            !recurs(&table->header, ends.source, ends.target, rest));
}

/* Whether the row at `position`, split as the table's cursor does, is a header that names both
 * ends. */
static bool try_named_header(const ec_reader *reader, ec_table *table, size_t position) {
    ec_row_cursor top = table->data;
    size_t first_line = 0;
    size_t widths[EC_MAX_TITLE_ROWS + 1] = {0};
    for (size_t i = 0; i <= position && ec_next_row(&table->data, &table->header, NULL); i++) {
        first_line = i == 0 ? table->header.line : first_line;
        widths[i] = table->header.count;
    }
    if (!names_both_ends(reader, table)) {
        return false;
    }
    size_t usual_width = ec_sample_table(top).usual_width;
    size_t full_rows = 0;
    for (size_t i = 0; i < position; i++) {
        full_rows += widths[i] == usual_width;
    }
    ec_table_sample after = ec_sample_table(table->data);
    /* A title may say "from" and "to", and a graph of words may link them. */
    bool fits =
        2 * after.split >= after.rows &&
        (top.separator != ' ' || after.rows == 0 || table->header.count <= after.usual_width + 1) &&
        full_rows < (table->ends.certainty == EC_NAMES_CERTAIN ? 2U : 1U) &&
        (after.rows > 0 || table->ends.certainty == EC_NAMES_CERTAIN);
    if (fits && position > 0) {
        ec_warn_of_title(reader, first_line);
    }
    return fits;
}

/* Such a header settles everything, the separator too. */
static bool find_named_header(const ec_reader *reader, ec_table *table) {
    char given[] = {reader->options->separator, '\0'};
    for (size_t position = 0; position <= EC_MAX_TITLE_ROWS; position++) {
        for (const char *separator = given[0] ? given : EC_SEPARATORS; *separator; separator++) {
            table->data = ec_shortened((ec_row_cursor){reader->text, *separator, 0, 0});
            if (try_named_header(reader, table, position)) {
                table->data.text = reader->text;
                table->skips_rows = true;
                return true;
            }
        }
    }
    table->header.count = 0;
    return false;
}

bool ec_find_commented_header(const ec_reader *reader, ec_table *table) {
    ec_row_cursor cursor = table->data;
    ec_row first;
    if (!ec_next_row(&cursor, &first, NULL)) {
        return false;
    }
    ec_text before =
        ec_text_trim((ec_text){cursor.text.data, (size_t)(first.start - cursor.text.data)});
    size_t start = before.size;
    while (start > 0 && !strchr("#%\r\n", before.data[start - 1])) {
        start--;
    }
    cursor = (ec_row_cursor){ec_text_after(before, start), cursor.separator, 0, 0};
    bool fits = ec_next_row(&cursor, &table->header, NULL) && table->header.count == first.count;
    table->ends = ec_ends_in_header(reader->options, &table->header);
    /* Prose seldom has as many tabs or commas as a wide table. */
    bool lists_names = cursor.separator != ' ' && first.count > 3 && !has_number(&table->header) &&
                       has_number(&first);
    table->header_is_comment = fits && (table->ends.certainty >= EC_NAMES_LIKELY || lists_names);
    table->header.count *= table->header_is_comment;
    return table->header_is_comment;
}

/* Such as node1 and node2, or GeneA and GeneB. */
static bool is_numbered_pair(ec_text left, ec_text right) {
    if (left.size < 3 || left.size != right.size ||
        memcmp(left.data, right.data, left.size - 1) != 0 ||
        ec_is_digit(left.data[left.size - 2])) {
        return false;
    }
    char last = left.data[left.size - 1];
    return strchr("1Aax", last) && right.data[left.size - 1] == last + 1;
}

bool ec_is_survey_header(const ec_row *row) {
    ec_text first = ec_cell_at(row, 1).text;
    ec_text asker = row->cells[0].text;
    /* Nodes are often numbered so too, but then the first is one of them. */
    return is_numbered_pair(first, ec_cell_at(row, 2).text) && !ec_is_numeral(first) &&
           (asker.size == 0 || !ec_is_digit(asker.data[asker.size - 1]));
}

/* pandas numbers the columns that have no names, after a blank one for its index. */
static bool numbers_columns(const ec_row *row, ec_table_sample after) {
    size_t first = row->cells[0].text.size == 0;
    return ec_text_is(ec_cell_at(row, first).text, "0") &&
           ec_text_is(ec_cell_at(row, first + 1).text, "1") &&
           (first > 0 || after.numeric_ends == 0);
}

static bool has_odd_shape(const ec_row *row, ec_table_sample after) {
    return row->count < 2 || row->cells[0].text.size == 0 ||
           row->count > EC_MAX(after.usual_width, 3);
}

static bool has_words_over_numbers(const ec_row *row, ec_row_cursor cursor, ec_table_sample after) {
    ec_cell third = ec_cell_at(row, 2);
    bool could_be_weight = ec_cell_is_numeric(third) || ec_text_starts_any_case(third.text, "{") ||
                           ec_text_is(third.text, "NA");
    ec_row next;
    return (2 * after.numeric_ends > after.rows && !ec_cell_is_numeric(ec_cell_at(row, 1))) ||
           (row->count > 2 && 2 * after.weighted > after.rows && !could_be_weight) ||
           (row->count > 3 && !has_number(row) && ec_next_row(&cursor, &next, NULL) &&
            has_number(&next));
}

/* Such as author and paper. */
static bool names_two_kinds(const ec_row *row) {
    static const char kinds[] =
        " actor article author customer event film group host item member movie "
        "paper parasite person plant pollinator product project tag user ";
    return ec_name_is_one_of(ec_cell_at(row, 0).text, kinds) &&
           ec_name_is_one_of(ec_cell_at(row, 1).text, kinds);
}

static bool has_column_words(const ec_row *row) {
    ec_cell first = ec_cell_at(row, 0);
    bool is_r_default =
        first.quoted && ec_text_is(first.text, "V1") && ec_text_is(ec_cell_at(row, 1).text, "V2");
    return is_r_default || names_two_kinds(row) ||
           is_numbered_pair(first.text, ec_cell_at(row, 1).text) ||
           ec_find_column(row, " weight value source target id unnamed0 ") != EC_NO_COLUMN;
}

/* Whether a leading row is a title or a header in words of its own. `cursor` is past it. */
static bool is_heading(const ec_row *row, ec_row_cursor cursor, ec_table_sample after) {
    ec_cell first = ec_cell_at(row, 0);
    if (after.rows == 0) {
        return false;
    }
    if (first.text.size == 0 && row->count > 2 && !ec_cell_is_numeric(ec_cell_at(row, 2))) {
        return true;
    }
    if (numbers_columns(row, after)) {
        return first.text.size == 0 || !recurs(row, 0, 1, cursor);
    }
    if (row->bad_quote || (ec_cell_is_numeric(first) && row->count > 1)) {
        return false;
    }
    return (has_odd_shape(row, after) || has_words_over_numbers(row, cursor, after) ||
            has_column_words(row)) &&
           !recurs(row, 0, 1, cursor);
}

/* Moves past a leading row, and says whether it was the header. */
static bool pass_heading(ec_table *table, const ec_row *row, ec_row_cursor next) {
    size_t usual_width = ec_sample_table(next).usual_width;
    table->data = next;
    table->skips_rows = true;
    /* R leaves its row names out of the header. */
    if (row->count >= 2 &&
        (row->count == usual_width || (row->cells[1].quoted && row->count + 1 == usual_width))) {
        table->header = *row;
    }
    return table->header.count > 0;
}

static void skip_headings(const ec_reader *reader, ec_table *table) {
    ec_row row;
    ec_row_cursor next = table->data;
    for (size_t skipped = 0;
         skipped <= EC_MAX_TITLE_ROWS && ec_next_row(&next, &row, NULL) &&
         is_heading(&row, next, ec_sample_table(next)) && !pass_heading(table, &row, next);
         skipped++) {
        ec_warn_of_title(reader, row.line);
    }
}

static bool counts_later_rows(const ec_row *row, ec_row_cursor cursor) {
    uint64_t count = 0;
    bool is_count = ec_parse_unsigned(ec_cell_at(row, row->count - 1).text, UINT32_MAX, &count);
    for (; is_count && ec_enter_row(&cursor); count--) {
        ec_leave_row(&cursor);
    }
    return is_count && count == 0;
}

/* For header=true. Under a title, which that may be about, the row must also look the part. */
static void force_header(ec_table *table) {
    ec_row row;
    ec_row_cursor next = table->data;
    if (!ec_next_row(&next, &row, NULL) ||
        (table->skips_rows &&
         (has_number(&row) ? !counts_later_rows(&row, next) : recurs(&row, 0, 1, next)))) {
        return;
    }
    if (!ec_cell_is_numeric(row.cells[0]) && !table->header_is_comment) {
        pass_heading(table, &row, next);
    }
    table->data = next;
    table->skips_rows = true;
}

/* Row names differ from row to row. R quotes them, or else nothing could be a weight. */
static bool rows_have_names(const ec_table *table) {
    ec_row_cursor cursor = ec_shortened(table->data);
    ec_table_sample seen = ec_sample_table(cursor);
    ec_text names[EC_SAMPLE_ROWS];
    bool named = table->header.count > 0 && table->header.count < EC_MAX_CELLS &&
                 seen.usual_width == table->header.count + 1;
    ec_row row;
    for (size_t i = 0; named && i < EC_SAMPLE_ROWS && ec_next_row(&cursor, &row, NULL); i++) {
        names[i] = row.cells[0].text;
        named = ec_cell_is_numeric(row.cells[0]) && (row.cells[0].quoted || seen.weighted == 0);
        for (size_t earlier = 0; earlier < i; earlier++) {
            named &= !ec_text_equal(names[earlier], names[i]);
        }
    }
    return named;
}

void ec_find_heading(const ec_reader *reader, ec_table *table) {
    ec_switch given = reader->options->header;
    ec_row *header = &table->header;
    header->start = reader->text.data;
    if (given == EC_FALSE || !find_named_header(reader, table)) {
        table->data = ec_first_row(reader);
        if (!ec_find_commented_header(reader, table) && given != EC_FALSE) {
            skip_headings(reader, table);
        }
        if (given == EC_TRUE && (header->count == 0 || table->header_is_comment)) {
            force_header(table);
        }
    }
    if (rows_have_names(table)) {
        memmove(header->cells + 1, header->cells, header->count++ * sizeof *header->cells);
        header->cells[0].text.size = 0;
    }
}
