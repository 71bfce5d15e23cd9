/* Every guess here is made from the first rows, and the whole file must then fit it. */
#include "formats/table.h"

#include <ctype.h>
#include <string.h>

enum {
    SAMPLE_ROWS = 60,
    MOST_TITLE_ROWS = 8,
    LONGEST_NAME = 24
};

#define CURL_ADVICE "With curl, use --data-binary, since -d removes line ends."

static const char separators[] = "\t;,| ";
static const char source_names[] =
    " source from src fromnodeid sourceid sourcenode fromid fromnode ";
static const char target_names[] =
    " target to dst dest destination tonodeid targetid targetnode toid tonode ";

/* `names` has a space on each side of each. Case and punctuation do not count. */
static bool is_one_of(ec_text cell, const char *names) {
    char word[LONGEST_NAME + 3] = " ";
    size_t size = 1;
    for (size_t i = 0; i < cell.size && size <= LONGEST_NAME; i++) {
        if (isalnum((unsigned char)cell.data[i])) {
            word[size++] = (char)tolower((unsigned char)cell.data[i]);
        }
    }
    word[size] = ' ';
    return strstr(names, word) != NULL;
}

static size_t find_column(const ec_row *row, const char *names) {
    for (size_t column = 0; column < EC_MIN(row->count, EC_MAX_CELLS); column++) {
        if (is_one_of(row->cells[column].text, names)) {
            return column;
        }
    }
    return EC_NO_COLUMN;
}

static bool is_numeric(ec_cell cell) {
    bool has_digit = false;
    for (size_t i = 0; i < cell.text.size; i++) {
        has_digit |= ec_is_digit(cell.text.data[i]);
        if (!strchr("0123456789.,+-eE", cell.text.data[i])) {
            return false;
        }
    }
    return has_digit && (cell.text.data[0] | 0x20) != 'e';
}

/* What the sampled rows after a cursor look like. */
typedef struct {
    size_t rows;
    size_t split;        /* into two cells or more */
    size_t numeric_ends; /* both of them */
    size_t weighted;     /* with a number, or networkx's attributes, in the third cell */
    size_t usual_width;
} profile;

static profile sample(ec_row_cursor cursor) {
    profile seen = {0};
    size_t votes = 0;
    for (ec_row row; seen.rows < SAMPLE_ROWS && ec_next_row(&cursor, &row, NULL); seen.rows++) {
        ec_cell third = ec_cell_at(&row, 2);
        seen.split += row.count >= 2 && !row.bad_quote;
        seen.numeric_ends += is_numeric(ec_cell_at(&row, 0)) && is_numeric(ec_cell_at(&row, 1));
        seen.weighted += is_numeric(third) || ec_text_starts_any_case(third.text, "{");
        seen.usual_width = votes == 0 ? row.count : seen.usual_width;
        votes = row.count == seen.usual_width ? votes + 1 : votes - 1;
    }
    return seen;
}

/* Rows of "a b 2,5" split at commas too, and "1, 2, 3" at spaces. */
static bool spaces_fit_better(ec_text text, char rival) {
    ec_row_cursor cursor = {text, ' ', 0, 0};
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
            table->data = (ec_row_cursor){reader->text, *separator, 0, 0};
            size_t first_line = 0;
            size_t full_rows = 0;
            profile whole = sample(table->data);
            for (size_t i = 0; i <= position && ec_next_row(&table->data, &table->header, NULL);
                 i++) {
                first_line = i == 0 ? table->header.line : first_line;
                full_rows += i < position && table->header.count == whole.usual_width;
            }
            table->source = find_column(&table->header, source_names);
            table->target = find_column(&table->header, target_names);
            profile after = sample(table->data);
            /* A title may say "from" and "to", and a graph of words may link them. */
            bool fits =
                2 * after.split >= after.rows && (*separator != ' ' || after.rows == 0 ||
                                                  table->header.count <= after.usual_width + 1);
            if (table->source != EC_NO_COLUMN && table->target != EC_NO_COLUMN && fits &&
                full_rows < 2) {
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

/* Whether a leading row is a title or a header in words of its own. `cursor` is past it. */
static bool is_heading(const ec_row *row, ec_row_cursor cursor, profile after) {
    ec_cell first = ec_cell_at(row, 0);
    ec_cell second = ec_cell_at(row, 1);
    if (after.rows == 0 || row->bad_quote || (is_numeric(first) && row->count > 1)) {
        return false;
    }
    bool odd_shape =
        row->count < 2 || first.text.size == 0 || row->count > EC_MAX(after.usual_width, 3);
    bool wordy =
        (2 * after.numeric_ends > after.rows && !is_numeric(second)) ||
        (row->count > 2 && 2 * after.weighted > after.rows && !is_numeric(ec_cell_at(row, 2)) &&
         !ec_text_starts_any_case(ec_cell_at(row, 2).text, "{")) ||
        is_numbered_pair(first.text, second.text) ||
        find_column(row, " weight value source target id ") != EC_NO_COLUMN;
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
        if (row.count >= 2 && row.count == after.usual_width) {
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
    static const char other_names[] = " weight value id label type ";
    if (is_one_of(source, other_names) || is_one_of(target, other_names) ||
        is_numeric(header->cells[table->target])) {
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

static void choose_named_weight(ec_reader *reader, ec_table *table) {
    const ec_row *header = &table->header;
    const char *name = reader->options->weight;
    for (size_t column = EC_MIN(header->count, EC_MAX_CELLS); name[0] && column-- > 0;) {
        table->weight =
            ec_text_is_any_case(header->cells[column].text, name) ? column : table->weight;
    }
    if (!name[0]) {
        table->weight = find_column(header, " weight ");
    }
    if (!name[0] && table->weight == EC_NO_COLUMN) {
        table->weight = find_column(header, " value ");
        reader->weight_used = "value";
    }
    if (!name[0] && table->weight == EC_NO_COLUMN && header->count > 2 &&
        table->source + table->target == 1 && sample(table->data).weighted > 0) {
        ec_warn(reader->warnings, "unused-column",
                "No column is named weight or value, so every edge weighs 1. To use \"%.*s\", name "
                "it in the weight option.",
                EC_QUOTE(header->cells[2].text));
    }
}

/* With no header, more than three columns are seldom an edge list. */
static bool check_width(const ec_reader *reader, const ec_table *table, ec_error *error) {
    size_t rows = 0;
    ec_row_cursor cursor = table->data;
    for (ec_row row; rows <= table->width && ec_next_row(&cursor, &row, NULL);) {
        rows++;
    }
    if (rows == 1 || rows == table->width) {
        ec_error_set(error, EC_UNPARSABLE, "not-an-edge-list",
                     "The body is neither JSON nor an edge list: it has %zu columns and %s",
                     table->width,
                     rows == 1 ? "one row. " CURL_ADVICE
                               : "as many rows, like a matrix. List one edge a row, under a header "
                                 "such as source,target,weight.");
        return ec_blame(reader, reader->text.data + table->data.offset, error);
    }
    ec_warn(reader->warnings, "extra-columns",
            "The rows have %zu columns and no header. Those after source, target and weight were "
            "ignored. Add a header to choose.",
            table->width);
    return true;
}

bool ec_find_table(ec_reader *reader, ec_table *table, ec_error *error) {
    table->header.count = 0;
    table->weight = EC_NO_COLUMN;
    table->width = 3;
    if (!find_named_header(reader, table)) {
        table->data = (ec_row_cursor){reader->text, choose_separator(reader->text), 0, 0};
        skip_headings(reader, table);
        if (!place_unnamed_ends(reader, table, error)) {
            return false;
        }
    }
    table->type = find_column(&table->header, " type ");
    bool weighs = !ec_ignores_weights(reader->options);
    if (table->header.count == 0) {
        table->weight = weighs ? 2 : EC_NO_COLUMN;
        return table->width == 3 || check_width(reader, table, error);
    }
    table->width = table->header.count;
    if (sample(table->data).rows == 0) {
        ec_error_set(error, EC_INVALID, "empty-graph",
                     "The file has a header and no rows. " CURL_ADVICE);
        return ec_blame(reader, table->header.start, error);
    }
    if (weighs) {
        choose_named_weight(reader, table);
    }
    return true;
}
