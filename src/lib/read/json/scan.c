#include "read/json/scan.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *skip_space(const char *at) {
    while (ec_is_space(*at)) {
        at++;
    }
    return at;
}

/* Classes of characters. They are looked up in a table for speed, since skipping values runs
 * over the whole file. */
enum {
    ENDS_SCALAR = 1,
    STRUCTURAL = 2,
    IN_STRING = 4
};
static const unsigned char char_classes[256] = {
    ['"'] = STRUCTURAL | IN_STRING,
    ['\\'] = IN_STRING,
    ['{'] = STRUCTURAL,
    ['['] = STRUCTURAL,
    ['}'] = STRUCTURAL | ENDS_SCALAR,
    [']'] = STRUCTURAL | ENDS_SCALAR,
    [','] = ENDS_SCALAR,
    [' '] = ENDS_SCALAR,
    ['\t'] = ENDS_SCALAR,
    ['\n'] = ENDS_SCALAR,
    ['\r'] = ENDS_SCALAR,
};

/* Returns the first character from `at` on that is in the class `role`. There must be one. */
static const char *find_class(const char *at, unsigned char_class) {
    while (!(char_classes[(unsigned char)*at] & char_class)) {
        at++;
    }
    return at;
}

/* Given a string's opening quote, returns the position after its closing quote. */
static const char *string_end(const char *at) {
    for (at = find_class(at + 1, IN_STRING); *at != '"';) {
        at = find_class(at + 2, IN_STRING);
    }
    return at + 1;
}

/* Returns the position after the value that starts at `at`. The value must lie within a
 * container, so that a delimiter follows it. */
static const char *value_end(const char *at) {
    if (!(char_classes[(unsigned char)*at] & STRUCTURAL)) {
        return find_class(at, ENDS_SCALAR);
    }
    int depth = 0;
    do {
        at = find_class(at, STRUCTURAL);
        /* Counts the brackets without a branch, for speed. */
        depth += (*at == '{' || *at == '[') - (*at == '}' || *at == ']');
        at = *at == '"' ? string_end(at) : at + 1;
    } while (depth > 0);
    return at;
}

ec_json_cursor ec_json_enter(ec_json container) {
    bool has_keys = ec_json_is_object(container);
    if (has_keys || ec_json_is_array(container)) {
        return (ec_json_cursor){.next = container.data + 1, .has_keys = has_keys};
    }
    return (ec_json_cursor){.next = "]"};
}

bool ec_json_next(ec_json_cursor *cursor) {
    const char *at = skip_space(cursor->next);
    if (*at == ']' || *at == '}') {
        return false;
    }
    at = skip_space(at + (*at == ','));
    if (cursor->has_keys) {
        const char *end = string_end(at);
        cursor->key = (ec_json){at, (size_t)(end - at)};
        at = skip_space(skip_space(end) + 1);
    }
    cursor->next = value_end(at);
    cursor->value = (ec_json){at, (size_t)(cursor->next - at)};
    return true;
}

ec_json ec_json_first(ec_json container) {
    ec_json_cursor cursor = ec_json_enter(container);
    return ec_json_next(&cursor) ? cursor.value : (ec_json){0};
}

ec_text ec_json_first_key(ec_json object) {
    const char *at = ec_json_is_object(object) ? skip_space(object.data + 1) : "";
    return *at == '"' ? ec_json_raw((ec_json){at, (size_t)(string_end(at) - at)}) : ec_text_of("");
}

ec_json ec_json_member(ec_json object, const char *name) {
    for (ec_json_cursor member = ec_json_enter(object); member.has_keys && ec_json_next(&member);) {
        if (ec_text_is_any_case(ec_json_raw(member.key), name)) {
            return member.value;
        }
    }
    return (ec_json){0};
}

size_t ec_json_count(ec_json container, size_t limit) {
    size_t count = 0;
    for (ec_json_cursor item = ec_json_enter(container); count < limit && ec_json_next(&item);) {
        count++;
    }
    return count;
}

ec_text ec_json_text(ec_json value, ec_buffer *scratch) {
    if (ec_json_is_string(value)) {
        return ec_json_string(value, scratch);
    }
    return ec_json_has_value(value) ? value : ec_text_of("");
}

/* Parses the four hexadecimal digits of a \u escape into a UTF-16 code unit. */
static uint32_t hex_unit(const char *digits) {
    char copy[5] = {digits[0], digits[1], digits[2], digits[3], '\0'};
    return (uint32_t)strtoul(copy, NULL, 16);
}

ec_text ec_json_string(ec_json string, ec_buffer *scratch) {
    ec_text inside = ec_json_raw(string);
    if (!memchr(inside.data, '\\', inside.size)) {
        return inside;
    }
    scratch->size = 0;
    for (const char *at = inside.data; *at != '"'; at++) {
        char bytes[4] = {*at};
        size_t size = 1;
        if (*at == '\\' && *++at == 'u') {
            uint32_t point = hex_unit(at + 1);
            at += 4;
            /* A high surrogate and a low one make a single code point. */
            if (point >> 10 == 0xD800 >> 10 && at[1] == '\\' && at[2] == 'u' &&
                hex_unit(at + 3) >> 10 == 0xDC00 >> 10) {
                point = 0x10000 + ((point & 0x3FF) << 10) + (hex_unit(at + 3) & 0x3FF);
                at += 6;
            }
            size = ec_utf8_encode(point, bytes);
        } else if (bytes[0] == '\\') {
            /* Each escape letter is followed by the character that it stands for. */
            static const char escapes[] = "b\bf\fn\nr\rt\t\"\"\\\\//";
            bytes[0] = strchr(escapes, *at)[1];
        }
        ec_buffer_append(scratch, bytes, size);
    }
    return ec_buffer_text(scratch);
}

/* Appends the cursor's current key or index to a JSON Pointer (RFC 6901). */
static void add_pointer_step(const ec_json_cursor *cursor, size_t index, ec_buffer *pointer) {
    ec_buffer_puts(pointer, "/");
    if (!cursor->has_keys) {
        ec_buffer_unsigned(pointer, index);
        return;
    }
    ec_buffer scratch = {0};
    ec_text key = ec_json_string(cursor->key, &scratch);
    for (size_t i = 0; i < key.size; i++) {
        if (key.data[i] == '~') {
            ec_buffer_append(pointer, "~0", 2);
        } else if (key.data[i] == '/') {
            ec_buffer_append(pointer, "~1", 2);
        } else {
            ec_buffer_append(pointer, key.data + i, 1);
        }
    }
    ec_buffer_free(&scratch);
}

void ec_json_locate(ec_text text, const char *value, ec_error *error) {
    ec_text_locate(text, (size_t)(value - text.data), &error->line, &error->column);
    ec_buffer pointer = {0};
    ec_json_cursor cursor = ec_json_enter(ec_text_trim(text));
    for (size_t index = 0; cursor.next <= value && ec_json_next(&cursor); index++) {
        if (value < cursor.next) {
            add_pointer_step(&cursor, index, &pointer);
            if (value <= cursor.value.data) {
                break;
            }
            cursor = ec_json_enter(cursor.value);
            index = SIZE_MAX; /* the loop's increment makes it 0 */
        }
    }
    if (pointer.size < sizeof error->pointer) {
        snprintf(error->pointer, sizeof error->pointer, "%.*s", (int)pointer.size,
                 ec_buffer_text(&pointer).data);
        ec_utf8_sanitize(error->pointer);
    }
    ec_buffer_free(&pointer);
}
