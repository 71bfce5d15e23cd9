#include "read/json/document.h"

#include "read/opening.h"

#include <ctype.h>

/* Whether the text is JSON Lines: its first line is a whole object or array, and another
 * follows. If that first line is a whole graph, the file holds several graphs and is not JSON
 * Lines. */
static bool is_json_lines(ec_text text) {
    ec_text rest = ec_text_trim(text);
    ec_text line = ec_text_take_line(&rest);
    ec_json first;
    ec_error ignored;
    rest = ec_text_trim(rest);
    if (!ec_json_is_container(line) || rest.size == 0 || !ec_json_is_container(rest) ||
        !ec_json_check(line, &first, &ignored)) {
        return false;
    }
    if (ec_json_is_array(first) && ec_json_is_container(ec_json_first(first))) {
        return false;
    }
    if (ec_json_member(first, "nodes").data || ec_json_member(first, "elements").data ||
        ec_json_member(first, "graph").data) {
        return false;
    }
    /* An object with an id is a node, even if it lists its links. */
    bool has_edges = ec_json_member(first, "edges").data || ec_json_member(first, "links").data;
    return !has_edges || ec_json_member(first, "id").data;
}

/* Rewrites JSON Lines as one array in reader->rewritten, keeping the line numbers. */
static bool join_lines(ec_reader *reader, ec_error *error) {
    ec_buffer *joined = &reader->rewritten;
    ec_text rest = reader->text;
    while (rest.size > 0 && ec_is_space(rest.data[rest.size - 1])) {
        rest.size--;
    }
    if (!ec_reservation_grow(reader->builder->reservation, rest.size + rest.size / 2, error)) {
        return false;
    }
    ec_buffer_puts(joined, "[");
    while (rest.size > 0) {
        ec_text line = ec_text_take_line(&rest);
        ec_buffer_append(joined, line.data, line.size);
        if (rest.size == 0) {
            ec_buffer_puts(joined, "]");
        } else {
            ec_buffer_puts(joined, ec_text_trim(line).size > 0 ? ",\n" : "\n");
        }
    }
    reader->text = ec_buffer_text(joined);
    return ec_buffer_ok(joined, error);
}

bool ec_open_json(ec_reader *reader, ec_json *root, ec_error *error) {
    if (is_json_lines(reader->text) && !join_lines(reader, error)) {
        return false;
    }
    if (!ec_json_check(reader->text, root, error)) {
        return false;
    }
    reader->is_json = true;
    return true;
}

bool ec_is_json(ec_text text) {
    ec_opening opening = ec_opening_of(text);
    /* An edge list may start with an id in brackets, such as [a]. */
    if (ec_matches(opening.rest, "[")) {
        return opening.rest.size == 1 || !isalpha((unsigned char)opening.rest.data[1]);
    }
    /* JSON after a comment or a JavaScript assignment is invalid, but it counts, because the
     * JSON reader gives the most helpful error for it. */
    while (ec_next_opening_line(&opening) && opening.seen == 0) {
        ec_text line = opening.line;
        if (ec_matches(line, "{") || ec_matches(opening.rest, "[_{") ||
            ec_matches(opening.rest, "[_[") ||
            ((ec_matches(line, "var ") || ec_matches(line, "const ")) &&
             ec_text_contains(line, "="))) {
            return true;
        }
    }
    return false;
}
