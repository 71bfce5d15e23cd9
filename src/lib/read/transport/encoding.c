#include "read/transport/encoding.h"

#include "base/arena.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>

enum {
    STEP = 64 << 10,
    NAME_SIZE = 40
};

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

/* From <?xml version="1.0" encoding="NAME"?>. */
static bool find_declared_encoding(ec_text text, char name[NAME_SIZE]) {
    ec_text rest = ec_text_trim(ec_text_take(&text, '>'));
    const char *found = ec_text_starts_any_case(rest, "<?xml")
                            ? memmem(rest.data, rest.size, "encoding=", 9)
                            : NULL;
    rest = ec_text_after(rest, found ? (size_t)(found - rest.data) + 9 : rest.size);
    snprintf(name, NAME_SIZE, "%.*s", EC_QUOTE(ec_text_after(rest, rest.size > 0)));
    name[strcspn(name, "\"'/")] = '\0';
    return name[0] && !ec_text_starts_any_case(ec_text_of(name), "UTF");
}

static bool open_converter(const char *name, iconv_t *converter, ec_error *error) {
    *converter = iconv_open("UTF-8", name);
    return (intptr_t)*converter != -1 ||
           EC_FAIL(error, EC_UNSUPPORTED, "unsupported-encoding",
                   "The encoding \"%s\" is not read. Save the file as UTF-8.", name);
}

static bool convert(ec_text text, const char *name, ec_buffer *converted,
                    ec_reservation *reservation, ec_error *error) {
    iconv_t converter = NULL;
    if (!open_converter(name, &converter, error)) {
        return false;
    }
    char *input = (char *)text.data;
    bool ok = true;
    for (size_t left = text.size; ok && left > 0;) {
        size_t room = STEP;
        char *output = ec_buffer_reserve(converted, room);
        bool broken = output && iconv(converter, &input, &left, &output, &room) == (size_t)-1 &&
                      errno != E2BIG;
        converted->size += STEP - room;
        ok = ec_buffer_ok(converted, error) && ec_reservation_grow(reservation, STEP - room, error);
        if (ok && broken) {
            ok = EC_FAIL(error, EC_UNPARSABLE, "invalid-encoding",
                         "The file is %s, but is broken at byte %zu. Save it again as UTF-8.", name,
                         text.size - left);
            ec_text_locate(ec_buffer_text(converted), converted->size, &error->line,
                           &error->column);
        }
    }
    iconv_close(converter);
    return ok;
}

/* Byte by byte, since a file that was pasted together may be UTF-8 in its other parts. The five
 * bytes that Windows-1252 leaves undefined keep their numbers. */
static bool convert_legacy(ec_text text, ec_buffer *converted, ec_error *error) {
    iconv_t converter = NULL;
    if (!open_converter("WINDOWS-1252", &converter, error)) {
        return false;
    }
    while (text.size > 0) {
        size_t valid = ec_utf8_prefix(text);
        ec_buffer_append(converted, text.data, valid);
        if (valid < text.size) {
            char byte = text.data[valid++];
            char bytes[4];
            size_t room = sizeof bytes;
            bool known = iconv(converter, &(char *){&byte}, &(size_t){1}, &(char *){bytes},
                               &room) != (size_t)-1;
            ec_buffer_append(converted, bytes,
                             known ? sizeof bytes - room
                                   : ec_utf8_encode((unsigned char)byte, bytes));
        }
        text = ec_text_after(text, valid);
    }
    iconv_close(converter);
    return ec_buffer_ok(converted, error);
}

static bool convert_any(ec_text text, ec_buffer *converted, ec_reservation *reservation,
                        ec_warnings *warnings, ec_error *error) {
    char name[NAME_SIZE];
    wide_form form;
    if (find_wide_form(text, &form)) {
        snprintf(name, sizeof name, "UTF-%d%s", form.width == 2 ? 16 : 32,
                 form.big_endian ? "BE" : "LE");
        return convert(text, name, converted, reservation, error);
    }
    size_t valid = ec_utf8_prefix(text);
    if (valid == text.size) {
        return true;
    }
    if (find_declared_encoding(text, name)) {
        return convert(text, name, converted, reservation, error);
    }
    size_t line = 0;
    size_t column = 0;
    ec_text_locate(text, valid, &line, &column);
    ec_warn(warnings, "assumed-encoding",
            "Line %zu, column %zu is not UTF-8, so such bytes were read as Windows-1252. If ids "
            "look wrong, save the file as UTF-8.",
            line, column);
    return ec_reservation_grow(reservation, text.size + 2 * (text.size - valid), error) &&
           convert_legacy(text, converted, error);
}

bool ec_decode_text(ec_text *text, ec_buffer *converted, ec_reservation *reservation,
                    ec_warnings *warnings, ec_error *error) {
    if (!convert_any(*text, converted, reservation, warnings, error)) {
        return false;
    }
    if (converted->data) {
        *text = ec_buffer_text(converted);
    }
    while (ec_text_starts_any_case(*text, "\xEF\xBB\xBF")) {
        *text = ec_text_after(*text, 3);
    }
    return true;
}
