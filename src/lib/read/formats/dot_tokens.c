#include "read/formats/dot_tokens.h"

#include <ctype.h>
#include <string.h>

static bool starts_with(ec_text text, char first, char second) {
    return text.size >= 2 && text.data[0] == first && text.data[1] == second;
}

/* Returns the text after any leading white space and comments. */
static ec_text after_comments(ec_text text) {
    while (text.size > 0) {
        if (ec_is_space(text.data[0])) {
            text = ec_text_after(text, 1);
        } else if (text.data[0] == '#' || starts_with(text, '/', '/')) {
            ec_text_take_line(&text);
        } else if (starts_with(text, '/', '*')) {
            const char *end = memmem(text.data + 2, text.size - 2, "*/", 2);
            text = ec_text_after(text, end ? (size_t)(end + 2 - text.data) : text.size);
        } else {
            break;
        }
    }
    return text;
}

/* Returns the size of the quoted string that starts the text, including its quotes, or 0 if it
 * is never closed. */
static size_t quoted_size(ec_text text) {
    for (size_t i = 1; i < text.size; i += text.data[i] == '\\' ? 2 : 1) {
        if (text.data[i] == '"') {
            return i + 1;
        }
    }
    return 0;
}

/* Returns the size of the quoted string that starts the text, together with any that + joins to
 * it, or 0 if that is unfinished. */
static size_t string_size(ec_text text) {
    for (ec_text piece = text;;) {
        size_t size = quoted_size(piece);
        ec_text plus = after_comments(ec_text_after(piece, size));
        if (size == 0) {
            return 0;
        }
        if (plus.size == 0 || plus.data[0] != '+') {
            return (size_t)(piece.data - text.data) + size;
        }
        piece = after_comments(ec_text_after(plus, 1));
        if (piece.size == 0 || piece.data[0] != '"') {
            return 0;
        }
    }
}

/* Returns the size of the HTML string that starts the text, up to its matching >, or 0 if it is
 * never closed. */
static size_t html_size(ec_text text) {
    size_t depth = 0;
    for (size_t i = 0; i < text.size; i++) {
        if (text.data[i] == '<') {
            depth++;
        } else if (text.data[i] == '>' && --depth == 0) {
            return i + 1;
        }
    }
    return 0;
}

static bool is_word_part(char next) {
    return isalnum((unsigned char)next) || next == '_' || next == '.' ||
           (unsigned char)next >= 0x80;
}

/* Returns the size of the name or number that starts the text, or 0 if there is none. */
static size_t word_size(ec_text text) {
    size_t sign = text.data[0] == '-' ? 1 : 0;
    size_t size = sign;
    while (size < text.size && is_word_part(text.data[size])) {
        size++;
    }
    return size > sign ? size : 0;
}

ec_dot_token ec_take_dot_token(ec_text *rest) {
    ec_text text = after_comments(*rest);
    ec_dot_token token = {.kind = EC_DOT_END, .text = {text.data, 0}};
    if (text.size == 0) {
        return token;
    }
    if (text.data[0] == '"' || text.data[0] == '<') {
        bool is_html = text.data[0] == '<';
        token.text.size = is_html ? html_size(text) : string_size(text);
        token.kind = is_html ? EC_DOT_HTML : EC_DOT_STRING;
        token.kind = token.text.size == 0 ? EC_DOT_UNCLOSED : token.kind;
    } else if ((token.text.size = word_size(text)) > 0) {
        token.kind = EC_DOT_WORD;
    } else {
        token.kind = EC_DOT_MARK;
        token.text.size = starts_with(text, '-', '-') || starts_with(text, '-', '>') ? 2 : 1;
    }
    *rest = ec_text_after(text, token.text.size);
    return token;
}

/* Appends a string's contents. DOT has only two escapes: \" is a quote, and a backslash before a
 * line end removes both. Two backslashes stay, and escape nothing. */
static void append_unescaped(ec_text inner, ec_buffer *out) {
    for (size_t i = 0; i < inner.size; i++) {
        ec_text rest = ec_text_after(inner, i);
        if (starts_with(rest, '\\', '\n') || starts_with(rest, '\\', '\r')) {
            i += starts_with(ec_text_after(rest, 1), '\r', '\n') ? 2 : 1;
        } else if (starts_with(rest, '\\', '"')) {
            ec_buffer_append(out, &inner.data[++i], 1);
        } else if (starts_with(rest, '\\', '\\')) {
            ec_buffer_append(out, &inner.data[i++], 2);
        } else {
            ec_buffer_append(out, &inner.data[i], 1);
        }
    }
}

ec_text ec_dot_value(ec_dot_token token, ec_buffer *scratch) {
    if (token.kind != EC_DOT_STRING && token.kind != EC_DOT_HTML) {
        return token.text;
    }
    ec_text inner = {token.text.data + 1, token.text.size - 2};
    if (token.kind == EC_DOT_HTML ||
        (!memchr(inner.data, '"', inner.size) && !memchr(inner.data, '\\', inner.size))) {
        return inner;
    }
    scratch->size = 0;
    for (ec_text rest = token.text; rest.size > 0;) {
        size_t size = quoted_size(rest);
        append_unescaped((ec_text){rest.data + 1, size - 2}, scratch);
        rest = after_comments(ec_text_after(rest, size));
        rest = after_comments(ec_text_after(rest, rest.size > 0 ? 1 : 0));
    }
    return ec_buffer_text(scratch);
}
