#include "read/json/document.h"

#include "read/opening.h"

#include <ctype.h>

/* Two whole graphs, one after the other, are not. */
static bool is_json_lines(ec_text text) {
    ec_text rest = ec_text_trim(text);
    ec_text line = ec_text_take_line(&rest);
    ec_json first;
    ec_error ignored;
    rest = ec_text_trim(rest);
    return ec_json_is_container(line) && rest.size > 0 && ec_json_is_container(rest) &&
           ec_json_check(line, &first, &ignored) &&
           !(ec_json_is_array(first) && ec_json_is_container(ec_json_first(first))) &&
           !ec_json_member(first, "nodes").data && !ec_json_member(first, "elements").data &&
           !ec_json_member(first, "graph").data &&
           !((ec_json_member(first, "edges").data || ec_json_member(first, "links").data) &&
             !ec_json_member(first, "id").data);
}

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
        ec_buffer_puts(joined, rest.size == 0 ? "]" : ec_text_trim(line).size > 0 ? ",\n" : "\n");
    }
    reader->text = ec_buffer_text(joined);
    return ec_buffer_ok(joined, error);
}

bool ec_open_json(ec_reader *reader, ec_json *root, ec_error *error) {
    if ((is_json_lines(reader->text) && !join_lines(reader, error)) ||
        !ec_json_check(reader->text, root, error)) {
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
    /* The JSON reader best tells what is wrong with JSON behind a comment or an assignment. */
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
