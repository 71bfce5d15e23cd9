#include "read/encoding.h"

#include "base/arena.h"

#include <string.h>

/* Where Windows-1252 differs from Latin-1: bytes 0x80 to 0x9F. */
static const uint16_t windows_1252[] = {
    0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};

typedef struct {
    size_t width;
    bool big_endian;
} wide_form;

static uint32_t unit_at(ec_text text, wide_form form, size_t offset) {
    uint32_t unit = 0;
    for (size_t i = 0; i < form.width; i++) {
        unit = unit << 8 |
               (unsigned char)text.data[offset + (form.big_endian ? i : form.width - 1 - i)];
    }
    return unit;
}

/* A wide text starts with a byte-order mark, or with two ASCII characters. */
static bool find_wide_form(ec_text text, wide_form *found) {
    static const wide_form forms[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t i = 0; i < EC_COUNT(forms); i++) {
        *found = forms[i];
        if (text.size >= 2 * found->width) {
            uint32_t first = unit_at(text, *found, 0);
            uint32_t second = unit_at(text, *found, found->width);
            if (first == 0xFEFF || (first > 0 && first < 0x80 && second > 0 && second < 0x80)) {
                return true;
            }
        }
    }
    return false;
}

static void append_character(ec_buffer *buffer, uint32_t code_point) {
    char bytes[4];
    ec_buffer_append(buffer, bytes, ec_utf8_encode(code_point, bytes));
}

static bool convert_wide(ec_text text, wide_form form, ec_buffer *converted, ec_error *error) {
    for (size_t offset = 0; offset < text.size; offset += form.width) {
        uint32_t point = text.size - offset >= form.width ? unit_at(text, form, offset) : EC_NONE;
        if (point >> 10 == 0xD800 >> 10 && text.size - offset >= 2 * form.width &&
            unit_at(text, form, offset + form.width) >> 10 == 0xDC00 >> 10) {
            offset += form.width;
            point = 0x10000 + ((point & 0x3FF) << 10) + (unit_at(text, form, offset) & 0x3FF);
        }
        if (point > 0x10FFFF || point >> 11 == 0xD800 >> 11) {
            ec_error_set(error, EC_UNPARSABLE, "invalid-encoding",
                         "The file is UTF-%zu, but is broken at byte %zu. Save it again as UTF-8.",
                         8 * form.width, offset);
            ec_text_locate(ec_buffer_text(converted), converted->size, &error->line,
                           &error->column);
            return false;
        }
        append_character(converted, point);
    }
    return true;
}

static void convert_legacy(ec_text text, ec_buffer *converted) {
    while (text.size > 0) {
        size_t valid = ec_utf8_prefix(text);
        ec_buffer_append(converted, text.data, valid);
        if (valid < text.size) {
            unsigned char byte = (unsigned char)text.data[valid++];
            append_character(converted, byte < 0xA0 ? windows_1252[byte - 0x80] : byte);
        }
        text = ec_text_after(text, valid);
    }
}

bool ec_decode_text(ec_text *text, ec_buffer *converted, ec_reservation *reservation,
                    ec_warnings *warnings, ec_error *error) {
    wide_form form;
    bool wide = find_wide_form(*text, &form);
    size_t valid = wide ? 0 : ec_utf8_prefix(*text);
    if (valid < text->size) {
        if (!ec_reservation_grow(
                reservation, wide ? text->size : text->size + 2 * (text->size - valid), error) ||
            (wide && !convert_wide(*text, form, converted, error))) {
            return false;
        }
        if (!wide) {
            size_t line = 0;
            size_t column = 0;
            ec_text_locate(*text, valid, &line, &column);
            ec_warn(
                warnings, "assumed-encoding",
                "Line %zu, column %zu is not UTF-8, so such bytes were read as Windows-1252. If "
                "ids look wrong, save the file as UTF-8.",
                line, column);
            convert_legacy(*text, converted);
        }
        *text = ec_buffer_text(converted);
    }
    while (ec_text_starts_any_case(*text, "\xEF\xBB\xBF")) {
        *text = ec_text_after(*text, 3);
    }
    return ec_buffer_ok(converted, error);
}
