#include "read/table/cells.h"

#include "read/edges.h"

#include <math.h>
#include <string.h>

/* Whether the id is a whole number in the form 1e+05 or 1.5E+06, as R and spreadsheets write it. */
static bool is_whole_in_exponent_form(ec_text id, double *number) {
    return id.size >= 5 && id.data[id.size - 3] == '+' && (id.size == 5 || id.data[1] == '.') &&
           ec_parse_decimal(id, number) && *number >= 0 && *number < 0x1p53 &&
           *number == floor(*number);
}

/* Removes the ' that views/write.c puts before an id that a spreadsheet would run. */
static ec_text unguarded(ec_text id) {
    size_t marks = 0;
    while (marks < id.size && id.data[marks] == '\'') {
        marks++;
    }
    return marks > 0 && ec_starts_like_formula(ec_text_after(id, marks)) ? ec_text_after(id, 1)
                                                                         : id;
}

ec_text ec_cell_id(const ec_table *table, ec_cell cell, ec_buffer *scratch, ec_warnings *warnings) {
    ec_text id = cell.text;
    if (ec_cell_is_quoted(cell)) {
        id = ec_cell_value(cell, scratch);
        return table && (table->is_download || table->kind == EC_ROWS_OF_LABELS) ? unguarded(id)
                                                                                 : id;
    }
    uint64_t whole = 0;
    double number = 0;
    if (id.size >= 3 && id.data[id.size - 2] == '.' && id.data[id.size - 1] == '0' &&
        ec_parse_unsigned((ec_text){id.data, id.size - 2}, UINT64_MAX, &whole)) {
        id.size -= 2;
    } else if (is_whole_in_exponent_form(id, &number)) {
        scratch->size = 0;
        ec_buffer_unsigned(scratch, (uint64_t)number);
        id = ec_buffer_text(scratch);
    } else {
        return id;
    }
    if (warnings && cell.type == EC_CELL_BARE) {
        ec_warn(warnings, "numeric-ids",
                "Ids such as %.*s were read as whole numbers. Quote them to keep them as they are.",
                EC_QUOTE(cell.text));
    }
    return id;
}

/* Whether the text starts with the pattern, in which 9 is a digit and 8 is one or two. */
static bool starts_with_pattern(ec_text text, const char *pattern) {
    size_t at = 0;
    for (; *pattern; pattern++, at++) {
        if (at == text.size ||
            (ec_is_digit(*pattern) ? !ec_is_digit(text.data[at]) : text.data[at] != *pattern)) {
            return false;
        }
        at += *pattern == '8' && at + 1 < text.size && ec_is_digit(text.data[at + 1]);
    }
    return at == text.size || text.data[at] == ' ' || text.data[at] == 'T';
}

bool ec_cell_is_date(ec_cell cell) {
    static const char *const patterns[] = {"9999-99-99", "9999/8/8", "8/8/9999", "8/8/99",
                                           "8.8.9999",   "8-8-9999", "8:99:99"};
    bool is_date = cell.type == EC_CELL_DATE;
    for (size_t i = 0; !is_date && i < EC_COUNT(patterns); i++) {
        is_date = starts_with_pattern(cell.text, patterns[i]);
    }
    return is_date;
}

bool ec_cell_is_word(ec_cell cell) {
    double number = 0;
    if (cell.type == EC_CELL_STRING) {
        return true;
    }
    return !ec_cell_is_missing(cell, true) && !ec_text_is(cell.text, "?") &&
           ec_parse_local_number(cell.text, &number) == EC_NOT_A_NUMBER &&
           !ec_name_is_one_of(cell.text, " na nan null none inf ");
}

bool ec_check_row(ec_reader *reader, const ec_table *table, const ec_row *row, ec_error *error) {
    if (row->bad_quote) {
        return EC_FAIL_AT(reader, row->bad_quote, error, EC_UNPARSABLE, "invalid-quote",
                          "Line %zu has a quote that is not closed where its cell ends. Write a "
                          "quote within quotes twice.",
                          row->line);
    }
    if (row->count <= table->width) {
        return true;
    }
    reader->place = ec_cell_at(row, table->width).text.data;
    return EC_FAIL_OFFERING(
        table->ends.certainty == EC_NAMES_UNKNOWN && table->kind == EC_ROWS_OF_EDGES
            ? "input_format=adjacency"
            : "",
        error, EC_UNPARSABLE, "too-many-columns",
        "Line %zu has %zu cells, but the table has %zu columns. List one edge a row, "
        "and quote any id or decimal number that holds the separator. If a row lists "
        "a node's neighbours, use input_format=adjacency.",
        row->line, row->count, table->width);
}

/* Removes and returns the text up to the first mark that is not within quotes or brackets. */
static ec_text take_part(ec_text *rest, char mark) {
    size_t size = 0;
    int depth = 0;
    for (char quote = 0; size < rest->size; size++) {
        char next = rest->data[size];
        if (quote || next == '\'' || next == '"') {
            quote = (char)(quote == next ? 0 : quote ? quote : next);
        } else if (depth == 0 && (next == mark || next == '}')) {
            break;
        } else {
            depth += (strchr("([{", next) != NULL) - (strchr(")]}", next) != NULL);
        }
    }
    ec_text part = ec_text_trim((ec_text){rest->data, size});
    *rest = ec_text_after(*rest, EC_MIN(size + 1, rest->size));
    return part;
}

/* Removes Python's wrapping: 'a' is a, and np.float64(2.5) is 2.5. */
static ec_text unwrapped(ec_text value) {
    if (ec_text_starts_any_case(value, "np.")) {
        ec_text_take(&value, '(');
        return ec_text_take(&value, ')');
    }
    bool is_quoted = value.size >= 2 && (value.data[0] == '\'' || value.data[0] == '"');
    return is_quoted ? (ec_text){value.data + 1, value.size - 2} : value;
}

bool ec_read_python_attributes(ec_reader *reader, ec_text attributes, ec_error *error) {
    bool ok = true;
    for (ec_text rest = ec_text_after(attributes, 1); ok && rest.size > 0;) {
        ec_text name = unwrapped(take_part(&rest, ':'));
        ec_text value = take_part(&rest, ',');
        ok = value.size == 0 || ec_text_is(value, "None") ||
             ec_edge_attribute(reader, name, unwrapped(value), error);
    }
    return ok;
}
