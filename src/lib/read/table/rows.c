#include "read/table/rows.h"

#include <string.h>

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
            ec_cell cell = {since(cursor, opening.offset + 1), true};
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
    return (ec_cell){rest_of_line(cursor), false};
}

static ec_cell read_cell(ec_row_cursor *cursor, const char **bad_quote, size_t column) {
    if (peek(cursor) == '"') {
        return read_quoted(cursor, bad_quote);
    }
    /* After the ends of an edge: a remark, or the attributes that networkx writes. */
    if ((column == 2 && peek(cursor) == '{' &&
         ec_text_starts_any_case(ec_text_after(cursor->text, cursor->offset), "{'")) ||
        (cursor->separator == ' ' && column >= 2 && (peek(cursor) == '#' || peek(cursor) == '{'))) {
        ec_text rest = ec_text_trim(rest_of_line(cursor));
        return (ec_cell){{rest.data, rest.data[0] == '{' ? rest.size : 0}, false};
    }
    size_t start = cursor->offset;
    while (!at_separator(cursor) && !at_line_end(cursor)) {
        cursor->offset++;
    }
    return (ec_cell){ec_text_trim(since(cursor, start)), false};
}

static void read_cells(ec_row_cursor *cursor, ec_row *row) {
    for (size_t column = 0; !at_line_end(cursor); column++) {
        ec_cell cell = read_cell(cursor, &row->bad_quote, column);
        if (column < EC_MAX_CELLS) {
            row->cells[column] = cell;
        }
        row->count = cell.text.size > 0 ? column + 1 : row->count;
        cursor->offset += at_separator(cursor);
        skip_padding(cursor);
    }
}

bool ec_next_row(ec_row_cursor *cursor, ec_row *row, size_t *dubious_comment) {
    row->count = 0;
    while (row->count == 0 && cursor->offset < cursor->text.size) {
        row->line = cursor->lines + 1;
        row->start = cursor->text.data + cursor->offset;
        row->bad_quote = NULL;
        skip_padding(cursor);
        if (peek(cursor) == '#' || peek(cursor) == '%') {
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
        if (!at_line_end(&ahead) && peek(cursor) != '#' && peek(cursor) != '%') {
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

ec_text ec_cell_value(ec_cell cell, ec_buffer *scratch) {
    if (!cell.quoted || !memchr(cell.text.data, '"', cell.text.size)) {
        return cell.text;
    }
    scratch->size = 0;
    for (size_t i = 0; i < cell.text.size; i++) {
        ec_buffer_append(scratch, cell.text.data + i, 1);
        i += cell.text.data[i] == '"';
    }
    return ec_buffer_text(scratch);
}
