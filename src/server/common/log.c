#include "common/log.h"

#include "base/clock.h"

#include <stdio.h>
#include <string.h>

enum {
    RESERVED = 2,         /* bytes kept free at the end of a line, for the newline */
    MAX_VALUE_BYTES = 700 /* a value is truncated at about this many bytes */
};

/* Appends the bytes, or nothing if they do not all fit. */
static void put(ec_log_line *line, const char *bytes, size_t size) {
    if (size <= sizeof line->text - RESERVED - line->size) {
        memcpy(line->text + line->size, bytes, size);
        line->size += size;
    }
}

/* Whether the byte may appear in a value that has no quotes. */
static bool is_plain(unsigned char byte) {
    return byte > ' ' && byte < 0x7F && byte != '"' && byte != '\\' && byte != '=';
}

void ec_log_field(ec_log_line *line, const char *name, const char *value) {
    size_t size = strnlen(value, MAX_VALUE_BYTES);
    bool plain = size > 0;
    for (size_t i = 0; i < size; i++) {
        plain = plain && is_plain((unsigned char)value[i]);
    }
    if (line->size > 0) {
        put(line, " ", 1);
    }
    put(line, name, strlen(name));
    if (plain) {
        put(line, "=", 1);
        put(line, value, size);
        return;
    }
    put(line, "=\"", 2);
    size_t end = line->size + MAX_VALUE_BYTES;
    for (size_t i = 0; i < size && line->size < end; i++) {
        unsigned char byte = (unsigned char)value[i];
        char escape[5] = "\\x";
        if (is_plain(byte) || byte == ' ' || byte == '=') {
            put(line, value + i, 1);
        } else {
            ec_hex(&byte, 1, escape + 2);
            put(line, escape, 4);
        }
    }
    put(line, "\"", 1);
}

void ec_log_number(ec_log_line *line, const char *name, uint64_t value) {
    char digits[EC_DIGITS_SIZE];
    ec_log_field(line, name, ec_format_unsigned(value, digits).data);
}

void ec_log_begin(ec_log_line *line, const char *level, const char *event) {
    char now[EC_TIME_SIZE];
    ec_format_time(ec_wall_time(), now);
    line->size = 0;
    ec_log_field(line, "time", now);
    ec_log_field(line, "level", level);
    ec_log_field(line, "event", event);
}

void ec_log_end(ec_log_line *line) {
    line->text[line->size++] = '\n';
    fwrite(line->text, 1, line->size, stderr);
}

void ec_log(const char *level, const char *event, const char *detail) {
    ec_log_line line;
    ec_log_begin(&line, level, event);
    ec_log_field(&line, "detail", detail);
    ec_log_end(&line);
}
