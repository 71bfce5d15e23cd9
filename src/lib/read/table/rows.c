#include "read/table/rows.h"

#include <string.h>

enum {
    MAX_TUPLE_SIZE = 256
};

static char peek(const ec_row_cursor *cursor) {
    if (cursor->offset == cursor->text.size) {
        return '\n';
    }
    return cursor->text.data[cursor->offset];
}

static bool at_line_end(const ec_row_cursor *cursor) {
    return peek(cursor) == '\n' || peek(cursor) == '\r';
}

static bool at_separator(const ec_row_cursor *cursor) {
    return peek(cursor) == cursor->separator || (cursor->separator == ' ' && peek(cursor) == '\t');
}

/* Steps over one character, or one line end of any kind. */
static void step(ec_row_cursor *cursor) {
    char passed = peek(cursor);
    cursor->offset += cursor->offset < cursor->text.size;
    if (passed == '\r' && cursor->offset < cursor->text.size && peek(cursor) == '\n') {
        cursor->offset++;
    }
    cursor->lines += passed == '\n' || passed == '\r';
}

static void skip_padding(ec_row_cursor *cursor) {
    while (peek(cursor) == ' ' || (peek(cursor) == '\t' && cursor->separator != '\t')) {
        cursor->offset++;
    }
}

static ec_text since(const ec_row_cursor *cursor, size_t start) {
    return (ec_text){cursor->text.data + start, cursor->offset - start};
}

static ec_text rest_of_line(ec_row_cursor *cursor) {
    size_t start = cursor->offset;
    while (!at_line_end(cursor)) {
        cursor->offset++;
    }
    return since(cursor, start);
}

static ec_cell read_quoted(ec_row_cursor *cursor, const char **bad_quote) {
    ec_row_cursor opening = *cursor;
    for (cursor->offset++; cursor->offset < cursor->text.size; step(cursor)) {
        if (peek(cursor) == '"') {
            ec_cell cell = {since(cursor, opening.offset + 1), EC_CELL_QUOTED};
            cursor->offset++;
            if (peek(cursor) == '"') {
                continue;
            }
            bool parted = at_separator(cursor);
            skip_padding(cursor);
            if (parted || at_separator(cursor) || at_line_end(cursor)) {
                return cell;
            }
            break;
        }
    }
    *cursor = opening;
    *bad_quote = cursor->text.data + cursor->offset;
    return (ec_cell){.text = rest_of_line(cursor)};
}

/* Steps to the closing bracket of a Python tuple such as (0, 1), whose spaces separate nothing. */
static void pass_tuple(ec_row_cursor *cursor) {
    ec_row_cursor ahead = *cursor;
    int depth = 0;
    for (char before = 0; !at_line_end(&ahead) && ahead.offset < cursor->offset + MAX_TUPLE_SIZE;
         ahead.offset++) {
        depth += (peek(&ahead) == '(') - (peek(&ahead) == ')');
        if (depth == 0) {
            *cursor = ahead;
            return;
        }
        if (at_separator(&ahead) && before != ',') {
            return;
        }
        before = peek(&ahead);
    }
}

static ec_cell read_untyped(ec_row_cursor *cursor, const char **bad_quote, size_t column) {
    if (peek(cursor) == '"') {
        return read_quoted(cursor, bad_quote);
    }
    /* After the ends of an edge: a remark, or the attributes that networkx writes. */
    if ((column == 2 && peek(cursor) == '{' &&
         ec_text_starts_any_case(ec_text_after(cursor->text, cursor->offset), "{'")) ||
        (cursor->separator == ' ' && column >= 2 && (peek(cursor) == '#' || peek(cursor) == '{'))) {
        ec_text rest = ec_text_trim(rest_of_line(cursor));
        return (ec_cell){.text = {rest.data, rest.data[0] == '{' ? rest.size : 0}};
    }
    size_t start = cursor->offset;
    if (cursor->separator == ' ' && peek(cursor) == '(') {
        pass_tuple(cursor);
    }
    /* This loop sees every byte of the file, so it keeps its state in local variables. */
    const char *at = cursor->text.data + cursor->offset;
    const char *end = cursor->text.data + cursor->text.size;
    char separator = cursor->separator;
    char other = separator == ' ' ? '\t' : '\n';
    while (at < end && *at != separator && *at != other && *at != '\n' && *at != '\r') {
        at++;
    }
    cursor->offset = (size_t)(at - cursor->text.data);
    return (ec_cell){.text = ec_text_trim(since(cursor, start))};
}

static ec_cell read_cell(ec_row_cursor *cursor, const char **bad_quote, size_t column) {
    unsigned type = (unsigned char)peek(cursor) - (unsigned)EC_TYPE_MARK;
    bool is_typed = type <= EC_CELL_MISSING;
    cursor->offset += is_typed;
    ec_cell cell = read_untyped(cursor, bad_quote, column);
    if (is_typed) {
        cell.type = (ec_cell_type)type;
    }
    return cell;
}

static void read_cells(ec_row_cursor *cursor, ec_row *row) {
    for (size_t column = 0; !at_line_end(cursor); column++) {
        ec_cell cell = read_cell(cursor, &row->bad_quote, column);
        if (column < EC_MAX_CELLS) {
            row->cells[column] = cell;
        }
        row->count = cell.text.size > 0 ? column + 1 : row->count;
        row->width = column + 1 + (cursor->separator != ' ' && at_separator(cursor));
        cursor->offset += at_separator(cursor);
        skip_padding(cursor);
    }
}

/* Whether the line at the cursor is a comment: it starts with # or %, and is no row of the table.
 */
static bool at_comment(const ec_row_cursor *cursor) {
    if (peek(cursor) != '#' && peek(cursor) != '%') {
        return false;
    }
    ec_row_cursor ahead = *cursor;
    ahead.offset++;
    if (cursor->marked_width == 0 || at_separator(&ahead) || strchr(" \t\r\n#%", peek(&ahead))) {
        return true;
    }
    ec_row row;
    row.count = row.width = 0;
    row.bad_quote = NULL;
    read_cells(&ahead, &row);
    return row.bad_quote || row.count > cursor->marked_width || row.width < cursor->marked_width;
}

bool ec_next_row(ec_row_cursor *cursor, ec_row *row, size_t *dubious_comment) {
    row->count = row->width = 0;
    while (row->count == 0 && cursor->offset < cursor->text.size) {
        row->line = cursor->lines + 1;
        row->start = cursor->text.data + cursor->offset;
        row->bad_quote = NULL;
        skip_padding(cursor);
        if (at_comment(cursor)) {
            ec_text comment = rest_of_line(cursor);
            if (dubious_comment && *dubious_comment == 0 && comment.size > 2 &&
                !strchr(" \t#%", comment.data[1]) &&
                memchr(comment.data, cursor->separator, comment.size)) {
                *dubious_comment = row->line;
            }
        }
        read_cells(cursor, row);
        step(cursor);
    }
    return row->count > 0;
}

bool ec_enter_row(ec_row_cursor *cursor) {
    for (; cursor->offset < cursor->text.size; ec_leave_row(cursor)) {
        skip_padding(cursor);
        ec_row_cursor ahead = *cursor;
        while (at_separator(&ahead) || peek(&ahead) == ' ') {
            ahead.offset++;
        }
        if (!at_line_end(&ahead) && !at_comment(cursor)) {
            return true;
        }
    }
    return false;
}

bool ec_next_cell(ec_row_cursor *cursor, ec_cell *cell) {
    const char *bad_quote = NULL;
    if (at_line_end(cursor)) {
        return false;
    }
    *cell = read_cell(cursor, &bad_quote, 0);
    cursor->offset += at_separator(cursor);
    skip_padding(cursor);
    return true;
}

void ec_leave_row(ec_row_cursor *cursor) {
    rest_of_line(cursor);
    step(cursor);
}

void ec_write_cell(ec_buffer *out, ec_cell cell) {
    bool is_quoted = ec_cell_is_quoted(cell);
    char mark = (char)(EC_TYPE_MARK + cell.type);
    ec_buffer_append(out, &mark, cell.type > EC_CELL_QUOTED ? 1 : 0);
    ec_buffer_append(out, "\"", is_quoted ? 1 : 0);
    ec_text rest = cell.text;
    for (const char *quote;
         is_quoted && rest.size > 0 && (quote = memchr(rest.data, '"', rest.size));) {
        size_t size = (size_t)(quote - rest.data) + 1;
        ec_buffer_append(out, rest.data, size);
        ec_buffer_append(out, "\"", 1);
        rest = ec_text_after(rest, size);
    }
    ec_buffer_append(out, rest.data, rest.size);
    ec_buffer_append(out, "\"", is_quoted ? 1 : 0);
}

ec_text ec_cell_value(ec_cell cell, ec_buffer *scratch) {
    if (!ec_cell_is_quoted(cell) || !memchr(cell.text.data, '"', cell.text.size)) {
        return cell.text;
    }
    scratch->size = 0;
    for (size_t i = 0; i < cell.text.size; i++) {
        ec_buffer_append(scratch, cell.text.data + i, 1);
        i += cell.text.data[i] == '"';
    }
    return ec_buffer_text(scratch);
}
