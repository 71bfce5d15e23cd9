#include "read/opening.h"

#include "base/arena.h"

enum {
    HEAD_SIZE = 64 << 10, /* only this many bytes are looked at */
    MAX_LINES = 8         /* the most lines to look at, not counting comments */
};

bool ec_matches(ec_text text, const char *pattern) {
    for (; *pattern; pattern++) {
        char letter[] = {*pattern, '\0'};
        if (*pattern == '_') {
            while (text.size > 0 && ec_is_space(text.data[0])) {
                text = ec_text_after(text, 1);
            }
        } else if (*pattern == '$') {
            return text.size == 0 || text.data[0] == '\n' || text.data[0] == '\r';
        } else if (ec_text_starts_any_case(text, letter)) {
            text = ec_text_after(text, 1);
        } else {
            return false;
        }
    }
    return true;
}

ec_opening ec_opening_of(ec_text text) {
    ec_text head = ec_text_trim(text);
    head.size = EC_MIN(head.size, HEAD_SIZE);
    return (ec_opening){.rest = head};
}

static bool is_comment(ec_text line) {
    return ec_matches(line, "#") || ec_matches(line, "%") || ec_matches(line, "//") ||
           ec_matches(line, "/*");
}

bool ec_next_opening_line(ec_opening *opening) {
    if (opening->line.data && !is_comment(opening->line)) {
        opening->seen++;
    }
    opening->rest = ec_text_trim(ec_text_after(opening->rest, opening->line.size));
    ec_text rest = opening->rest;
    opening->line = ec_text_take_line(&rest);
    return opening->rest.size > 0 && opening->seen < MAX_LINES;
}

bool ec_opens_with(ec_text text, const char *pattern) {
    for (ec_opening opening = ec_opening_of(text); ec_next_opening_line(&opening);) {
        if (ec_matches(opening.rest, pattern)) {
            return true;
        }
    }
    return false;
}
