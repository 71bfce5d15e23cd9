/* Every guess here is made from the first rows, and the whole file must then fit it. */
#include "read/columns.h"

#include "read/sniff.h"

#include <string.h>

enum {
    SAMPLE_ROWS = 60,
    MOST_TITLE_ROWS = 8,
    SAMPLE_BYTES = 1 << 20
};

#define CURL_ADVICE "With curl, use --data-binary, since -d removes line ends."

static const char separators[] = "\t;,| ";

/* What the sampled rows after a cursor look like. */
typedef struct {
    size_t rows;
    size_t split;        /* into two cells or more */
    size_t numeric_ends; /* both of them */
    size_t weighted;     /* with a number, or networkx's attributes, in the third cell */
    size_t usual_width;
} profile;

/* Guessing goes over its rows many times, so it must not be led through a whole file. */
static ec_row_cursor shortened(ec_row_cursor cursor) {
    cursor.text.size = EC_MIN(cursor.text.size, cursor.offset + SAMPLE_BYTES);
    return cursor;
}

static profile sample(ec_row_cursor cursor) {
    profile seen = {0};
    cursor = shortened(cursor);
    size_t votes = 0;
    for (ec_row row; seen.rows < SAMPLE_ROWS && ec_next_row(&cursor, &row, NULL); seen.rows++) {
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
    ec_row_cursor cursor = shortened((ec_row_cursor){text, ' ', 0, 0});
    profile seen = sample(cursor);
    for (ec_row row; cursor.lines < SAMPLE_ROWS && ec_next_row(&cursor, &row, NULL);) {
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
    for (const char *separator = separators; *separator; separator++) {
        profile seen = sample((ec_row_cursor){text, *separator, 0, 0});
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

static void warn_of_title(const ec_reader *reader, size_t line) {
    ec_warn(reader->warnings, "skipped-title", "Line %zu was taken for a title, and skipped.",
            line);
}

/* A header that names both ends settles everything, the separator too. */
static bool find_named_header(const ec_reader *reader, ec_table *table) {
    for (size_t position = 0; position <= MOST_TITLE_ROWS; position++) {
        for (const char *separator = separators; *separator; separator++) {
            table->data = shortened((ec_row_cursor){reader->text, *separator, 0, 0});
            ec_row_cursor top = table->data;
            size_t first_line = 0;
            size_t widths[MOST_TITLE_ROWS + 1] = {0};
            for (size_t i = 0; i <= position && ec_next_row(&table->data, &table->header, NULL);
                 i++) {
                first_line = i == 0 ? table->header.line : first_line;
                widths[i] = table->header.count;
            }
            if (!ec_name_ends(table)) {
                continue;
            }
            size_t usual_width = sample(top).usual_width;
            size_t full_rows = 0;
            for (size_t i = 0; i < position; i++) {
                full_rows += widths[i] == usual_width;
            }
            profile after = sample(table->data);
            /* A title may say "from" and "to", and a graph of words may link them. */
            bool fits =
                2 * after.split >= after.rows && (*separator != ' ' || after.rows == 0 ||
                                                  table->header.count <= after.usual_width + 1);
            if (fits && full_rows < 2) {
                table->data.text = reader->text;
                if (position > 0) {
                    warn_of_title(reader, first_line);
                }
                return true;
            }
        }
    }
    table->header.count = 0;
    return false;
}

/* NumPy and SNAP write the header as the last comment before the rows. */
static bool find_commented_header(ec_table *table) {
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
    if (ec_next_row(&cursor, &table->header, NULL) && table->header.count == first.count &&
        ec_name_ends(table)) {
        return true;
    }
    table->header.count = 0;
    return false;
}

static bool ends_recur(const ec_row *first, ec_row_cursor cursor) {
    for (ec_row row; ec_next_row(&cursor, &row, NULL);) {
        for (size_t i = 0; i < 4; i++) {
            if (ec_text_equal(ec_cell_at(first, i / 2).text, ec_cell_at(&row, i % 2).text)) {
                return true;
            }
        }
    }
    return false;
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

/* pandas numbers the columns that have no names, after a blank one for its index. */
static bool numbers_columns(const ec_row *row, profile after) {
    size_t first = row->cells[0].text.size == 0;
    return ec_text_is(ec_cell_at(row, first).text, "0") &&
           ec_text_is(ec_cell_at(row, first + 1).text, "1") &&
           (first > 0 || after.numeric_ends == 0);
}

/* Whether a leading row is a title or a header in words of its own. `cursor` is past it. */
static bool is_heading(const ec_row *row, ec_row_cursor cursor, profile after) {
    ec_cell first = ec_cell_at(row, 0);
    ec_cell second = ec_cell_at(row, 1);
    if (after.rows == 0) {
        return false;
    }
    if (first.text.size == 0 && row->count > 2 && !ec_cell_is_numeric(ec_cell_at(row, 2))) {
        return true;
    }
    if (numbers_columns(row, after)) {
        return first.text.size == 0 || !ends_recur(row, cursor);
    }
    if (row->bad_quote || (ec_cell_is_numeric(first) && row->count > 1)) {
        return false;
    }
    bool odd_shape =
        row->count < 2 || first.text.size == 0 || row->count > EC_MAX(after.usual_width, 3);
    bool wordy = (2 * after.numeric_ends > after.rows && !ec_cell_is_numeric(second)) ||
                 (row->count > 2 && 2 * after.weighted > after.rows &&
                  !ec_cell_is_numeric(ec_cell_at(row, 2)) &&
                  !ec_text_starts_any_case(ec_cell_at(row, 2).text, "{")) ||
                 is_numbered_pair(first.text, second.text) ||
                 ec_find_column(row, " weight value source target id ") != EC_NO_COLUMN;
    return (odd_shape || wordy) && !ends_recur(row, cursor);
}

static void skip_headings(const ec_reader *reader, ec_table *table) {
    ec_row row;
    ec_row_cursor next = table->data;
    for (size_t skipped = 0; skipped <= MOST_TITLE_ROWS && ec_next_row(&next, &row, NULL);
         skipped++) {
        profile after = sample(next);
        table->width = EC_MAX(row.count, 3);
        if (!is_heading(&row, next, after)) {
            break;
        }
        table->data = next;
        /* R leaves its row names out of the header. Taken as one, it gets the rows refused. */
        if (row.count >= 2 && (row.count == after.usual_width ||
                               (row.cells[1].quoted && row.count + 1 == after.usual_width))) {
            table->header = row;
            break;
        }
        warn_of_title(reader, row.line);
    }
}

static bool place_unnamed_ends(const ec_reader *reader, ec_table *table, ec_error *error) {
    const ec_row *header = &table->header;
    /* pandas and R write the row numbers first, under no name. */
    table->source = header->count > 2 && header->cells[0].text.size == 0;
    table->target = table->source + 1;
    if (header->count == 0) {
        return true;
    }
    ec_text source = header->cells[table->source].text;
    ec_text target = header->cells[table->target].text;
    if (ec_find_column(header, " weight value id label type ") <= table->target) {
        ec_error_set(error, EC_INVALID, "missing-column",
                     "Line %zu is a header that does not name the ends of the edges. Name two "
                     "columns source and target.",
                     header->line);
        return ec_blame(reader, header->start, error);
    }
    ec_warn(reader->warnings, "assumed-header",
            "Line %zu was taken for a header, with \"%.*s\" and \"%.*s\" as the ends of the edges. "
            "Name two columns source and target to choose.",
            header->line, EC_QUOTE(source), EC_QUOTE(target));
    return true;
}

/* Refuses the tables that would otherwise pass for an edge list. */
static bool check_unnamed_table(const ec_reader *reader, const ec_table *table, const ec_row *first,
                                ec_error *error) {
    size_t rows = 0;
    ec_row_cursor cursor = table->data;
    for (ec_row row; rows <= table->width && ec_next_row(&cursor, &row, NULL);) {
        rows++;
    }
    bool labelled = ec_text_equal(first->cells[0].text, ec_cell_at(&table->header, 1).text);
    bool square = table->width > 3 && rows + labelled == table->width &&
                  ec_cell_is_numeric(ec_cell_at(first, 1)) &&
                  ec_cell_is_numeric(ec_cell_at(first, table->width - 1));
    if (square || (rows == 1 && table->width > 3 && table->header.count == 0)) {
        ec_error_set(
            error, EC_UNPARSABLE, "not-an-edge-list",
            "The body is neither JSON nor an edge list: it has %zu columns and %s", table->width,
            square ? "as many rows, like a matrix. List one edge a row, under a header such "
                     "as source,target,weight."
                   : "one row. " CURL_ADVICE);
        return ec_blame(reader, first->start, error);
    }
    ec_text middle = ec_cell_at(first, 1).text;
    if (first->count > 2 && (ec_text_is(middle, "pp") || ec_text_is(middle, "pd") ||
                             ec_text_is(middle, "interacts with"))) {
        return ec_refuse_format("Cytoscape's SIF", error);
    }
    if (table->width > 3 && table->header.count == 0) {
        ec_warn(
            reader->warnings, "extra-columns",
            "The rows have %zu columns and no header. Those after source, target and weight were "
            "ignored. Add a header to choose.",
            table->width);
    }
    return true;
}

bool ec_find_table(ec_reader *reader, ec_table *table, ec_error *error) {
    table->header = (ec_row){.start = reader->text.data};
    table->width = 3;
    bool named = find_named_header(reader, table);
    if (!named) {
        table->data = (ec_row_cursor){reader->text, choose_separator(reader->text), 0, 0};
        named = find_commented_header(table);
    }
    if (!named) {
        skip_headings(reader, table);
    }
    bool has_header = table->header.count > 0;
    bool weighs = !ec_ignores_weights(reader->options);
    table->width = has_header ? table->header.count : table->width;
    table->type = ec_find_column(&table->header, " type ");
    table->weight = weighs && !has_header ? 2 : EC_NO_COLUMN;
    ec_row_cursor rest = table->data;
    ec_row first;
    if (!ec_next_row(&rest, &first, NULL)) {
        ec_error_set(error, EC_INVALID, "empty-graph",
                     "The file has no rows but a header or comments. " CURL_ADVICE);
        return ec_blame(reader, reader->text.data, error);
    }
    if (!named && (!check_unnamed_table(reader, table, &first, error) ||
                   !place_unnamed_ends(reader, table, error))) {
        return false;
    }
    if (weighs && has_header) {
        ec_name_weight(reader, table, &first);
    }
    return true;
}
