#include "read/table/header.h"

#include "read/table/cells.h"
#include "read/table/names.h"
#include "read/table/profile.h"

#include <string.h>

#define KINDS                                                                                      \
    " actor article author customer event film group host item member movie paper parasite "       \
    "person plant pollinator product project tag user "

/* Whether either of two cells of `first` occurs in those columns further down, as an id would and
 * a name would not. `cursor` is past that row. */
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

/* Whether a cell differs from the one below it only at its end, as node1 does from node7. */
static bool is_like_next(const ec_row *first, size_t column, ec_row_cursor cursor) {
    ec_row row;
    ec_text name = ec_cell_at(first, column).text;
    ec_text next = ec_next_row(&cursor, &row, NULL) ? ec_cell_at(&row, column).text : name;
    return next.size >= name.size && name.size > 0 &&
           memcmp(name.data, next.data, name.size - 1) == 0;
}

static bool has_number(const ec_row *row) {
    for (size_t column = 0; column < ec_stored_cells(row); column++) {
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

/* Whether the row at `position` is the header of a table of edges, and names both ends. */
static bool try_named_ends(const ec_reader *reader, ec_table *table, size_t position) {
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

/* Whether the row at `position` has the column that the option `members` names. Over a single
 * column, only a tab leaves each list whole. */
static bool try_named_members(const ec_reader *reader, ec_table *table, size_t position) {
    const ec_options *options = reader->options;
    for (size_t i = 0; i <= position; i++) {
        ec_next_row(&table->data, &table->header, NULL);
    }
    char separator = table->data.separator;
    return !ec_is_numeral(ec_text_of(options->members)) &&
           ec_column_given(table, options->members) != EC_NO_COLUMN &&
           (options->separator || separator == '\t' ||
            (table->header.count > 1 && separator != ' '));
}

/* Searches the top rows, under each separator, for the names that the reader needs. Such a header
 * settles the separator too. */
static bool find_named_header(const ec_reader *reader, ec_table *table) {
    char given[] = {reader->options->separator, '\0'};
    bool has_edges = table->kind == EC_ROWS_OF_EDGES;
    const char *separators = has_edges ? EC_SEPARATORS : ",;|\t";
    for (size_t position = 0; position <= EC_MAX_TITLE_ROWS; position++) {
        for (const char *separator = given[0] ? given : separators; *separator; separator++) {
            table->data =
                ec_shortened((ec_row_cursor){.text = reader->text, .separator = *separator});
            if (has_edges ? try_named_ends(reader, table, position)
                          : try_named_members(reader, table, position)) {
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
    while (start > 0 && !strchr("\r\n", before.data[start - 1])) {
        start--;
    }
    while (start < before.size && strchr("#% ", before.data[start])) {
        start++;
    }
    cursor = (ec_row_cursor){.text = ec_text_after(before, start), .separator = cursor.separator};
    bool fits = ec_next_row(&cursor, &table->header, NULL) && table->header.count >= first.count &&
                table->header.count <= first.width;
    table->ends = ec_ends_in_header(reader->options, &table->header);
    /* Prose seldom has as many tabs or commas as a wide table. */
    bool lists_names = cursor.separator != ' ' && first.count > 3 && !has_number(&table->header) &&
                       has_number(&first);
    bool names_context = first.count > 2 && table->ends.certainty == EC_NAMES_POSSIBLE &&
                         (ec_is_layer_name(table->header.cells[0].text) ||
                          ec_is_layer_name(ec_cell_at(&table->header, 2).text) ||
                          ec_is_time_name(table->header.cells[0].text) ||
                          ec_is_time_name(ec_cell_at(&table->header, 2).text));
    table->header_is_comment =
        fits && (table->ends.certainty >= EC_NAMES_LIKELY || lists_names || names_context);
    table->header.count *= table->header_is_comment;
    return table->header_is_comment;
}

bool ec_is_survey_header(const ec_row *row) {
    ec_text first = ec_cell_at(row, 1).text;
    ec_text asker = row->cells[0].text;
    /* Nodes are often numbered so too, but then the first is one of them. */
    return ec_are_paired_names(first, ec_cell_at(row, 2).text) && !ec_is_numeral(first) &&
           (asker.size == 0 || !ec_is_digit(asker.data[asker.size - 1]));
}

static size_t count_filled(const ec_row *row) {
    size_t filled = 0;
    for (size_t column = 0; column < ec_stored_cells(row); column++) {
        filled += row->cells[column].text.size > 0;
    }
    return filled;
}

bool ec_is_group_title(const ec_row *row, ec_row_cursor cursor) {
    ec_row next;
    return row->width > 3 && 2 * count_filled(row) <= row->width && !has_number(row) &&
           ec_next_row(&cursor, &next, NULL) && next.count == row->width && !has_number(&next) &&
           count_filled(&next) + 1 >= next.count && !recurs(row, 0, 1, cursor) &&
           !recurs(&next, 1, 2, cursor);
}

bool ec_row_counts_from(const ec_row *row, uint64_t first) {
    for (uint64_t i = 0, number = 0; i < ec_stored_cells(row); i++) {
        if (!ec_parse_unsigned(row->cells[i].text, UINT32_MAX, &number) || number != first + i) {
            return false;
        }
    }
    return true;
}

/* Whether the row is pandas' numbers for columns without names, after a blank for its index. */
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
                           (third.text.size > 0 && ec_cell_is_missing(third, true));
    ec_row next;
    return (2 * after.numeric_ends > after.rows && !ec_cell_is_numeric(ec_cell_at(row, 1))) ||
           (row->count > 2 && 2 * after.weighted > after.rows && !could_be_weight) ||
           (row->count > 3 && !has_number(row) && ec_next_row(&cursor, &next, NULL) &&
            has_number(&next));
}

/* Whether the first two cells name kinds of node, such as author and paper. */
static bool names_two_kinds(const ec_row *row) {
    return ec_name_is_one_of(ec_cell_at(row, 0).text, KINDS) &&
           ec_name_is_one_of(ec_cell_at(row, 1).text, KINDS);
}

static bool has_column_words(const ec_row *row) {
    ec_cell first = ec_cell_at(row, 0);
    bool is_r_default = ec_cell_is_quoted(first) && ec_text_is(first.text, "V1") &&
                        ec_text_is(ec_cell_at(row, 1).text, "V2");
    return is_r_default || names_two_kinds(row) ||
           ec_are_paired_names(first.text, ec_cell_at(row, 1).text) ||
           ec_find_column(row, " weight value source target id unnamed0 ") != EC_NO_COLUMN;
}

/* Whether a row without numbers has a pair of names that do not recur, has a word above a date,
 * has the name of a time or a layer above a number, or has words above values in brackets, as Neo4j
 * writes its nodes. `cursor` is past the row. */
static bool has_names_over_values(const ec_row *row, ec_row_cursor cursor) {
    ec_named_ends pair = {0};
    ec_row next;
    ec_row_cursor ahead = cursor;
    if (has_number(row) || !ec_next_row(&ahead, &next, NULL) || next.width < row->count) {
        return false;
    }
    size_t bracketed = 0;
    for (size_t column = 0; column < ec_stored_cells(row); column++) {
        ec_cell below = ec_cell_at(&next, column);
        if (ec_cell_is_date(below) && !ec_cell_is_date(row->cells[column]) &&
            ec_cell_is_word(row->cells[column])) {
            return true;
        }
        if (row->count > 2 && ec_cell_is_numeric(below) &&
            (ec_is_time_name(row->cells[column].text) ||
             ec_is_layer_name(row->cells[column].text))) {
            return true;
        }
        bracketed +=
            below.text.size > 0 && strchr("([{", below.text.data[0]) &&
            !ec_text_starts_any_case(row->cells[column].text, (char[]){below.text.data[0], 0});
    }
    if (ec_is_survey_header(row) && ec_overlap_of(cursor, 0, 1).shared > 0) {
        return false;
    }
    return bracketed == row->count ||
           (ec_find_paired_names(row, &pair) && !is_like_next(row, pair.source, cursor) &&
            !recurs(row, pair.source, pair.target, cursor));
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
    if (row->bad_quote ||
        ((ec_cell_is_numeric(first) || ec_cell_is_date(first)) && row->count > 1)) {
        return false;
    }
    return (has_odd_shape(row, after) || has_words_over_numbers(row, cursor, after) ||
            has_column_words(row) || has_names_over_values(row, cursor)) &&
           !recurs(row, 0, 1, cursor);
}

/* Returns the number of cells in the next row, with the empty ones at its end. */
static size_t width_of_first(ec_row_cursor cursor) {
    ec_row row;
    return ec_next_row(&cursor, &row, NULL) ? row.width : 0;
}

/* Moves past a leading row, and says whether it was the header. */
static bool pass_heading(ec_table *table, const ec_row *row, ec_row_cursor next) {
    size_t usual_width = ec_sample_table(next).usual_width;
    table->data = next;
    table->skips_rows = true;
    /* R leaves its row names out of the header. */
    if (row->count >= 2 &&
        ((row->count == usual_width ||
          (row->count > usual_width && usual_width > 1 && row->count == width_of_first(next))) ||
         (ec_cell_is_quoted(row->cells[1]) && row->count + 1 == usual_width))) {
        table->header = *row;
    }
    return table->header.count > 0;
}

static void skip_headings(const ec_reader *reader, ec_table *table) {
    ec_row row;
    ec_row_cursor next = table->data;
    for (size_t skipped = 0; skipped <= EC_MAX_TITLE_ROWS && ec_next_row(&next, &row, NULL);
         skipped++) {
        if (ec_is_group_title(&row, next)) {
            table->data = next;
            table->skips_rows = true;
        } else if (!is_heading(&row, next, ec_sample_table(next)) ||
                   pass_heading(table, &row, next)) {
            return;
        }
        ec_warn_of_title(reader, row.line);
    }
}

/* Whether the row's last cell is the number of rows after it. */
static bool counts_later_rows(const ec_row *row, ec_row_cursor cursor) {
    uint64_t count = 0;
    bool is_count = ec_parse_unsigned(ec_cell_at(row, row->count - 1).text, UINT32_MAX, &count);
    for (; is_count && ec_enter_row(&cursor); count--) {
        ec_leave_row(&cursor);
    }
    return is_count && count == 0;
}

/* Applies header=true. If a title was skipped, the option may mean just that, so the next row is
 * skipped only if it looks like a header or a line of counts. */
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

/* Whether the rows start with R's row names, which the header leaves out. They are different
 * numbers, and are in quotes unless the third column could not be a weight. */
static bool rows_have_names(const ec_table *table) {
    ec_row_cursor cursor = ec_shortened(table->data);
    ec_table_sample seen = ec_sample_table(cursor);
    ec_text names[EC_SAMPLE_ROWS];
    bool named = table->header.count > 0 && table->header.count < EC_MAX_CELLS &&
                 seen.usual_width == table->header.count + 1;
    ec_row row;
    for (size_t i = 0; named && i < EC_SAMPLE_ROWS && ec_next_row(&cursor, &row, NULL); i++) {
        names[i] = row.cells[0].text;
        named = ec_cell_is_numeric(row.cells[0]) &&
                (ec_cell_is_quoted(row.cells[0]) || seen.weighted == 0);
        for (size_t earlier = 0; earlier < i; earlier++) {
            named &= !ec_text_equal(names[earlier], names[i]);
        }
    }
    return named;
}

static void find_header_of_edges(const ec_reader *reader, ec_table *table) {
    ec_switch given = reader->options->header;
    if (!ec_find_commented_header(reader, table) && given != EC_FALSE) {
        skip_headings(reader, table);
    }
    if (given == EC_TRUE && (table->header.count == 0 || table->header_is_comment)) {
        force_header(table);
    }
}

/* Whether a row of points is a header: it has a word above a number, no values at all, one cell
 * too few as R writes it, or pandas' numbers for columns. */
static bool heads_points(const ec_row *row, const ec_row *next) {
    bool has_values = false;
    for (size_t i = 0; i < ec_stored_cells(row); i++) {
        ec_cell cell = row->cells[i];
        double number = 0;
        bool is_name = ec_cell_is_word(cell) ||
                       (i == 0 && ec_parse_local_number(cell.text, &number) == EC_NOT_A_NUMBER);
        if (is_name &&
            ec_parse_local_number(ec_cell_at(next, i).text, &number) != EC_NOT_A_NUMBER) {
            return true;
        }
        has_values |= cell.text.size > 0 && !ec_cell_is_word(cell);
    }
    return !has_values || row->count + 1 == next->count ||
           (row->count > 2 && ec_row_counts_from(row, 0) && !ec_row_counts_from(next, 0));
}

/* Whether a row of labels is a header. A community may well be called Group, so in two columns such
 * a word counts only above numbers or beside a kind of node. Any other header is harmless as data,
 * since it names no node. `cursor` is past the row. */
static bool heads_labels(const ec_row *row, ec_row_cursor cursor) {
    size_t label = ec_find_column(row, EC_LABEL_NAMES "label ");
    if (row->cells[0].text.size == 0 || ec_find_column(row, EC_NODE_NAMES) != EC_NO_COLUMN) {
        return true;
    }
    if (label == EC_NO_COLUMN || recurs(row, label, label, cursor)) {
        return false;
    }
    ec_row next;
    return row->count > 2 || label == 0 ||
           ec_name_is_one_of(row->cells[0].text, KINDS "gene protein cell sample species word ") ||
           (ec_next_row(&cursor, &next, NULL) && ec_cell_is_numeric(ec_cell_at(&next, label)) &&
            !ec_cell_is_numeric(row->cells[0]));
}

/* Whether a top row is a title, because it is too short for the table's usual width. */
static bool is_title(const ec_table *table, const ec_row *row, size_t width) {
    if (table->kind == EC_ROWS_OF_POINTS) {
        return row->count + 1 < width ||
               (row->count == 1 && width > 1 && !ec_cell_is_numeric(row->cells[0]));
    }
    if (table->kind == EC_ROWS_OF_MEMBERS && ec_is_people_name(row->cells[0].text)) {
        return false;
    }
    return row->count == 1 && (width > 1 || table->kind == EC_ROWS_OF_LABELS);
}

/* Moves past any titles, and past the next row too if it is the header of this kind of table. */
static void find_header_below_titles(const ec_reader *reader, ec_table *table) {
    ec_switch given = reader->options->header;
    size_t width = ec_sample_table(table->data).usual_width;
    ec_row_cursor after = table->data;
    ec_row *row = &table->header;
    for (size_t titles = 0; ec_next_row(&after, row, NULL) && titles < EC_MAX_TITLE_ROWS &&
                            given != EC_FALSE && is_title(table, row, width);
         titles++) {
        if (table->kind == EC_ROWS_OF_POINTS) {
            ec_warn_of_title(reader, row->line);
        }
        table->data = after;
    }
    ec_row next;
    ec_row_cursor ahead = after;
    bool is_header = given == EC_TRUE;
    if (row->count > 0 && table->kind == EC_ROWS_OF_NODES) {
        table->header_is_guessed = ec_find_column(row, EC_ID_NAMES) == EC_NO_COLUMN;
        is_header = width > 1 || !table->header_is_guessed;
    } else if (row->count > 0 && given == EC_AUTO && table->kind == EC_ROWS_OF_LABELS) {
        is_header = heads_labels(row, after);
    } else if (given == EC_AUTO && table->kind == EC_ROWS_OF_POINTS) {
        is_header = ec_next_row(&ahead, &next, NULL) && heads_points(row, &next);
    }
    table->header_at = table->data;
    table->width =
        table->kind == EC_ROWS_OF_POINTS ? EC_MAX(width, is_header ? row->count : 1) : row->width;
    if (table->kind == EC_ROWS_OF_MEMBERS && !is_header) {
        table->width = EC_MAX_CELLS;
    }
    table->skips_rows = is_header;
    if (is_header) {
        table->data = after;
    } else {
        row->count = 0;
    }
}

/* Decides whether lines that start with # or % are rows, and returns their width if so, or 0. They
 * are if an id in the second column starts so too. Otherwise they are not if the ids are numbers,
 * if spaces separate the cells, if such a line reads like prose, or if without its mark it starts
 * with an id of the table, and so is a row that someone has switched off. */
static size_t width_of_marked_rows(const ec_table *table, bool needs_proof) {
    ec_row_cursor rows = ec_shortened(table->data);
    ec_table_sample seen = ec_sample_table(rows);
    size_t width = table->header.count > 0 ? table->header.count : seen.usual_width;
    if (!memchr(rows.text.data + rows.offset, '#', rows.text.size - rows.offset)) {
        return 0;
    }
    bool may_be =
        !needs_proof && rows.separator != ' ' && (seen.rows == 0 || seen.numeric_ends < seen.rows);
    ec_row_cursor unmarked = rows;
    size_t checked = 0;
    rows.marked_width = width;
    for (ec_row row; ec_next_row(&rows, &row, NULL);) {
        ec_cell second = ec_cell_at(&row, 1);
        ec_cell *first = &row.cells[0];
        if (table->kind == EC_ROWS_OF_EDGES && second.text.size > 1 && second.text.data[0] == '#' &&
            !ec_cell_is_missing(second, false)) {
            return width;
        }
        if (may_be && first->type == EC_CELL_BARE && first->text.size > 1 &&
            strchr("#%", first->text.data[0]) && checked++ < EC_MAX_TITLE_ROWS) {
            first->text = ec_text_after(first->text, 1);
            row.cells[1] = *first;
            bool is_prose = ec_text_contains(first->text, " ") ||
                            (seen.rows > 0 && seen.weighted == seen.rows &&
                             ec_cell_is_word(ec_cell_at(&row, 2)));
            may_be = !is_prose && !recurs(&row, 0, 1, unmarked);
        }
    }
    return may_be ? width : 0;
}

/* Lets ids start with # or %. Without a header, such lines above the first other row need more
 * evidence, since that is where comments are. */
static void admit_marked_rows(ec_table *table) {
    size_t width = width_of_marked_rows(table, table->header.count == 0);
    ec_row first;
    ec_row_cursor rows = table->data;
    if ((table->header_is_comment || (width == 0 && table->header.count == 0)) &&
        ec_next_row(&rows, &first, NULL)) {
        table->data.offset = (size_t)(first.start - rows.text.data);
        table->data.lines = first.line - 1;
        width = width_of_marked_rows(table, false);
    }
    table->data.marked_width = width;
}

/* Whether the header is that of a partition, a cover or an embedding, as views/ writes them. */
static bool is_own_header(const ec_reader *reader) {
    static const char *const openings[] = {"node,community\r\n",
                                           "node,community,confidence",
                                           "node,community,side\r\n",
                                           "node,community,share\r\n",
                                           "node,x1,",
                                           "node,x1\r\n"};
    for (size_t i = 0; i < EC_COUNT(openings); i++) {
        if (ec_text_starts_any_case(reader->text, openings[i])) {
            return true;
        }
    }
    return false;
}

void ec_find_header(const ec_reader *reader, ec_table_kind kind, ec_table *table) {
    *table = (ec_table){.kind = kind,
                        .header.start = reader->text.data,
                        .weight = EC_NO_COLUMN,
                        .time = EC_NO_COLUMN,
                        .layer = EC_NO_COLUMN,
                        .id = EC_NO_COLUMN,
                        .label = EC_NO_COLUMN,
                        .interaction = EC_NO_COLUMN,
                        .direction = EC_NO_COLUMN};
    ec_row *header = &table->header;
    if (reader->stated_header != EC_AUTO) {
        table->header_at = table->data = ec_first_row(reader);
        table->width = width_of_first(table->data);
        if (reader->stated_header == EC_TRUE) {
            ec_next_row(&table->data, header, NULL);
            table->data.lines = 0;
        }
        return;
    }
    bool has_names = kind == EC_ROWS_OF_MEMBERS ||
                     (kind == EC_ROWS_OF_EDGES && reader->options->header != EC_FALSE);
    if (!has_names || !find_named_header(reader, table)) {
        table->data = ec_first_row(reader);
        if (kind == EC_ROWS_OF_EDGES) {
            find_header_of_edges(reader, table);
        } else {
            find_header_below_titles(reader, table);
        }
    }
    bool lacks_first_name = kind == EC_ROWS_OF_POINTS
                                ? header->count > 0 && header->count + 1 == table->width
                                : rows_have_names(table);
    if (lacks_first_name) {
        table->width += kind != EC_ROWS_OF_POINTS && table->width > 0;
        memmove(header->cells + 1, header->cells,
                EC_MIN(header->count, EC_MAX_CELLS - 1) * sizeof *header->cells);
        header->cells[0].text.size = 0;
        header->count++;
        header->width++;
    }
    if (table->width == 0) {
        table->width = header->count > 0 ? header->width : EC_MAX(width_of_first(table->data), 3);
    }
    table->is_download = kind != EC_ROWS_OF_EDGES && is_own_header(reader);
    admit_marked_rows(table);
}
