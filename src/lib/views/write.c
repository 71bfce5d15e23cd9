#include "views/write.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void ec_write_json_string(ec_buffer *out, ec_text text) {
    if (out->failed) {
        return; /* a refused answer may have gigabytes of ids to come */
    }
    size_t written = 0;
    ec_buffer_puts(out, "\"");
    for (size_t i = 0; i < text.size; i++) {
        unsigned char byte = (unsigned char)text.data[i];
        if (byte < ' ' || byte == '"' || byte == '\\') {
            ec_buffer_append(out, text.data + written, i - written);
            ec_buffer_printf(out, byte < ' ' ? "\\u%04x" : "\\%c", byte);
            written = i + 1;
        }
    }
    ec_buffer_append(out, text.data + written, text.size - written);
    ec_buffer_puts(out, "\"");
}

void ec_write_number(ec_buffer *out, double value) {
    if (value >= 0 && value < 1e15 && value == floor(value)) {
        ec_buffer_unsigned(out, (uint64_t)value);
        return;
    }
    char text[32] = "null";
    for (int digits = 15; isfinite(value) && digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value);
        if (strtod(text, NULL) == value) {
            break;
        }
    }
    ec_buffer_puts(out, text);
}

void ec_write_rounded(ec_buffer *out, double value) {
    if (isfinite(value) && value != 0) {
        ec_buffer_printf(out, "%.8g", value);
    } else {
        ec_write_number(out, value);
    }
}

/* Writes `opening`, the text and a closing quote. The quote is the first character of `opening`,
 * and is doubled wherever the text has it. */
static void write_quoted(ec_buffer *out, const char *opening, ec_text text) {
    ec_buffer_puts(out, opening);
    for (size_t i = 0; i < text.size; i++) {
        if (text.data[i] == opening[0]) {
            ec_buffer_append(out, opening, 1);
        }
        ec_buffer_append(out, text.data + i, 1);
    }
    ec_buffer_append(out, opening, 1);
}

/* Whether the text is not empty, and has only letters, digits and characters of `also_allowed`. */
static bool is_plain(ec_text text, const char *also_allowed) {
    for (size_t i = 0; i < text.size; i++) {
        if (!isalnum((unsigned char)text.data[i]) &&
            !(text.data[i] && strchr(also_allowed, text.data[i]))) {
            return false;
        }
    }
    return text.size > 0;
}

void ec_write_csv_cell(ec_buffer *out, ec_text text) {
    double number = 0;
    bool negative = ec_text_starts_any_case(text, "-") && ec_parse_decimal(text, &number);
    /* An id that looks guarded already is guarded again, so that reading can remove one mark. */
    ec_text unmarked = text;
    while (ec_text_starts_any_case(unmarked, "'")) {
        unmarked = ec_text_after(unmarked, 1);
    }
    bool formula = !negative && ec_starts_like_formula(unmarked);
    /* Without quotes, 2.0 would be read back as 2, and NA as a missing value. */
    uint64_t whole = 0;
    bool would_change =
        ec_text_is(text, "NA") ||
        (text.size > 2 && ec_text_is(ec_text_after(text, text.size - 2), ".0") &&
         ec_parse_unsigned((ec_text){text.data, text.size - 2}, UINT64_MAX, &whole));
    if (!formula && !would_change && is_plain(text, "._-")) {
        ec_buffer_append(out, text.data, text.size);
    } else {
        write_quoted(out, formula ? "\"'" : "\"", text);
    }
}

void ec_write_newick_label(ec_buffer *out, ec_text text) {
    if (is_plain(text, ".-")) {
        ec_buffer_append(out, text.data, text.size);
    } else {
        write_quoted(out, "'", text);
    }
}
