#include "read/transport/encoding.h"

#include "base/arena.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>

enum {
    CHUNK_SIZE = 64 << 10,
    NAME_SIZE = 40
};

/* A variant of UTF-16 or UTF-32. */
typedef struct {
    size_t width; /* bytes in a code unit: 2 or 4 */
    bool big_endian;
} wide_form;

static uint32_t code_unit_at(ec_text text, wide_form form, size_t offset) {
    uint32_t unit = 0;
    for (size_t i = 0; i < form.width; i++) {
        unit = unit << 8 |
               (unsigned char)text.data[offset + (form.big_endian ? i : form.width - 1 - i)];
    }
    return unit;
}

/* Tells whether the text is UTF-16 or UTF-32, and sets *found to the variant. The test is that
 * it starts with a byte-order mark or two ASCII characters in that variant. */
static bool find_wide_form(ec_text text, wide_form *found) {
    static const wide_form forms[] = {{.width = 4, .big_endian = false},
                                      {.width = 4, .big_endian = true},
                                      {.width = 2, .big_endian = false},
                                      {.width = 2, .big_endian = true}};
    for (size_t i = 0; i < EC_COUNT(forms); i++) {
        *found = forms[i];
        if (text.size >= 2 * found->width) {
            uint32_t first = code_unit_at(text, *found, 0);
            uint32_t second = code_unit_at(text, *found, found->width);
            if (first == 0xFEFF || (first > 0 && first < 0x80 && second > 0 && second < 0x80)) {
                return true;
            }
        }
    }
    return false;
}

/* Copies NAME from a leading <?xml version="1.0" encoding="NAME"?>. Returns false if there is
 * none, or if it names a UTF, which the caller has already ruled out. */
static bool find_declared_encoding(ec_text text, char name[NAME_SIZE]) {
    ec_text rest = ec_text_trim(ec_text_take(&text, '>'));
    if (!ec_text_starts_any_case(rest, "<?xml")) {
        return false;
    }
    const char *found = memmem(rest.data, rest.size, "encoding", strlen("encoding"));
    if (!found) {
        return false;
    }
    rest = ec_text_after(rest, (size_t)(found - rest.data));
    ec_text_take(&rest, '=');
    rest = ec_text_trim(rest);
    if (rest.size > 0) {
        rest = ec_text_after(rest, 1); /* the opening quote */
    }
    snprintf(name, NAME_SIZE, "%.*s", EC_QUOTE(rest));
    name[strcspn(name, "\"'/")] = '\0';
    return name[0] && !ec_text_starts_any_case(ec_text_of(name), "UTF");
}

static bool open_converter(const char *name, iconv_t *converter, ec_error *error) {
    *converter = iconv_open("UTF-8", name);
    if ((intptr_t)*converter == -1) {
        return EC_FAIL(error, EC_UNSUPPORTED, "unsupported-encoding",
                       "The encoding \"%s\" is not read. Save the file as UTF-8.", name);
    }
    return true;
}

/* Converts from the named encoding to UTF-8. An error gives the line and column of the first
 * invalid byte. */
static bool convert(ec_text text, const char *name, ec_buffer *converted,
                    ec_reservation *reservation, ec_error *error) {
    iconv_t converter = NULL;
    if (!open_converter(name, &converter, error)) {
        return false;
    }
    char *input = (char *)text.data;
    bool ok = true;
    for (size_t left = text.size; ok && left > 0;) {
        size_t space = CHUNK_SIZE;
        char *output = ec_buffer_reserve(converted, space);
        bool broken = output && iconv(converter, &input, &left, &output, &space) == (size_t)-1 &&
                      errno != E2BIG;
        converted->size += CHUNK_SIZE - space;
        ok = ec_buffer_ok(converted, error) &&
             ec_reservation_grow(reservation, CHUNK_SIZE - space, error);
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

/* Converts only the bytes that are not valid UTF-8, because a file that was pasted together may
 * be UTF-8 in its other parts. Each of the five bytes that Windows-1252 leaves undefined becomes
 * the code point of the same number. */
static bool convert_windows_1252(ec_text text, ec_buffer *converted, ec_error *error) {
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
            size_t space = sizeof bytes;
            bool known = iconv(converter, &(char *){&byte}, &(size_t){1}, &(char *){bytes},
                               &space) != (size_t)-1;
            ec_buffer_append(converted, bytes,
                             known ? sizeof bytes - space
                                   : ec_utf8_encode((unsigned char)byte, bytes));
        }
        text = ec_text_after(text, valid);
    }
    iconv_close(converter);
    return ec_buffer_ok(converted, error);
}

/* Writes the text to `converted` as UTF-8, or leaves that empty if the text is UTF-8 already. */
static bool detect_and_convert(ec_text text, ec_buffer *converted, ec_reservation *reservation,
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
           convert_windows_1252(text, converted, error);
}

bool ec_decode_text(ec_text *text, ec_buffer *converted, ec_reservation *reservation,
                    ec_warnings *warnings, ec_error *error) {
    if (!detect_and_convert(*text, converted, reservation, warnings, error)) {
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
