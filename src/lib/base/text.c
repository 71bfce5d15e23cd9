#include "base/text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

ec_text ec_text_of(const char *string) {
    return string ? (ec_text){string, strlen(string)} : (ec_text){"", 0};
}

ec_text ec_text_after(ec_text text, size_t offset) {
    return offset == 0 ? text : (ec_text){text.data + offset, text.size - offset};
}

ec_text ec_text_trim(ec_text text) {
    while (text.size > 0 && ec_is_space(text.data[0])) {
        text = ec_text_after(text, 1);
    }
    while (text.size > 0 && ec_is_space(text.data[text.size - 1])) {
        text.size--;
    }
    return text;
}

bool ec_text_equal(ec_text left, ec_text right) {
    return left.size == right.size &&
           (left.size == 0 || memcmp(left.data, right.data, left.size) == 0);
}

bool ec_text_is(ec_text text, const char *string) {
    return ec_text_equal(text, ec_text_of(string));
}

bool ec_text_starts_any_case(ec_text text, const char *prefix) {
    size_t size = strlen(prefix);
    return text.size >= size && (size == 0 || strncasecmp(text.data, prefix, size) == 0);
}

bool ec_text_is_any_case(ec_text text, const char *string) {
    return text.size == strlen(string) && ec_text_starts_any_case(text, string);
}

bool ec_text_contains(ec_text text, const char *string) {
    return text.size > 0 && memmem(text.data, text.size, string, strlen(string)) != NULL;
}

ec_text ec_text_take_line(ec_text *rest) {
    ec_text line = {rest->data, 0};
    while (line.size < rest->size && line.data[line.size] != '\n' && line.data[line.size] != '\r') {
        line.size++;
    }
    *rest = ec_text_after(*rest, line.size);
    if (rest->size > 1 && rest->data[0] == '\r' && rest->data[1] == '\n') {
        *rest = ec_text_after(*rest, 2);
    } else if (rest->size > 0) {
        *rest = ec_text_after(*rest, 1);
    }
    return line;
}

ec_text ec_text_take_word(ec_text *rest) {
    size_t start = 0;
    while (start < rest->size && ec_is_space(rest->data[start])) {
        start++;
    }
    size_t end = start;
    while (end < rest->size && !ec_is_space(rest->data[end])) {
        end++;
    }
    ec_text word = {ec_text_after(*rest, start).data, end - start};
    *rest = ec_text_after(*rest, end);
    return word;
}

ec_text ec_text_take(ec_text *rest, char separator) {
    const char *found = rest->size ? memchr(rest->data, separator, rest->size) : NULL;
    ec_text taken = {rest->data, found ? (size_t)(found - rest->data) : rest->size};
    *rest = ec_text_after(*rest, found ? taken.size + 1 : taken.size);
    return taken;
}

bool ec_parse_unsigned(ec_text text, uint64_t limit, uint64_t *value) {
    uint64_t sum = 0;
    for (size_t i = 0; i < text.size; i++) {
        if (!ec_is_digit(text.data[i]) || __builtin_mul_overflow(sum, 10, &sum) ||
            __builtin_add_overflow(sum, (uint64_t)(text.data[i] - '0'), &sum)) {
            return false;
        }
    }
    if (text.size == 0 || sum > limit) {
        return false;
    }
    *value = sum;
    return true;
}

/* The fast path of ec_parse_decimal, for up to 15 characters of the form "123" or "123.45". The
 * digits as an integer and the power of ten are both exact in a double, so one division gives
 * the correctly rounded value. */
static bool parse_short_decimal(ec_text text, double *value) {
    uint64_t digits = 0;
    uint64_t scale = 0; /* 10^(digits after the point), or 0 before the point */
    for (size_t i = 0; i < text.size && text.size <= 15; i++) {
        if (ec_is_digit(text.data[i])) {
            digits = 10 * digits + (uint64_t)(text.data[i] - '0');
            scale *= 10;
        } else if (text.data[i] == '.' && scale == 0 && i > 0) {
            scale = 1;
        } else {
            return false;
        }
    }
    *value = (double)digits / (double)(scale ? scale : 1);
    return text.size > 0 && text.size <= 15;
}

bool ec_parse_decimal(ec_text text, double *value) {
    if (parse_short_decimal(text, value)) {
        return true;
    }
    char copy[400];
    if (text.size == 0 || text.size >= sizeof copy) {
        return false;
    }
    memcpy(copy, text.data, text.size);
    copy[text.size] = '\0';
    if (strspn(copy, "0123456789+-.eE") != text.size) {
        return false;
    }
    char *end = NULL;
    *value = strtod(copy, &end);
    return end == copy + text.size;
}

/* Returns the length of the multi-byte sequence that starts with this byte. */
static size_t length_from_lead_byte(unsigned char lead) {
    if (lead >= 0xF0) {
        return 4;
    }
    return lead >= 0xE0 ? 3 : 2;
}

size_t ec_utf8_sequence(ec_text text) {
    /* The smallest code point for each length. A lower one would be an overlong encoding. */
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text.data;
    if (bytes[0] < 0x80) {
        return 1;
    }
    size_t length = length_from_lead_byte(bytes[0]);
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4 || length > text.size) {
        return 0;
    }
    uint32_t point = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80) {
            return 0;
        }
        point = point << 6 | (bytes[i] & 0x3FU);
    }
    bool surrogate = point >= 0xD800 && point <= 0xDFFF;
    if (point < smallest[length] || point > 0x10FFFF || surrogate) {
        return 0;
    }
    return length;
}

size_t ec_utf8_prefix(ec_text text) {
    size_t offset = 0;
    while (offset < text.size) {
        /* For speed, eight ASCII bytes are accepted at a time. */
        uint64_t word = UINT64_MAX;
        if (text.size - offset >= sizeof word) {
            memcpy(&word, text.data + offset, sizeof word);
        }
        bool ascii = (word & 0x8080808080808080U) == 0;
        size_t length = ascii ? sizeof word : ec_utf8_sequence(ec_text_after(text, offset));
        if (length == 0) {
            break;
        }
        offset += length;
    }
    return offset;
}

void ec_utf8_sanitize(char *string) {
    ec_text text = ec_text_of(string);
    for (size_t at = ec_utf8_prefix(text); at < text.size;
         at += ec_utf8_prefix(ec_text_after(text, at))) {
        string[at] = '?';
    }
}

size_t ec_utf8_encode(uint32_t code_point, char *bytes) {
    if (code_point < 0x80) {
        bytes[0] = (char)code_point;
        return 1;
    }
    size_t length = 4;
    if (code_point < 0x800) {
        length = 2;
    } else if (code_point < 0x10000) {
        length = 3;
    }
    for (size_t i = length - 1; i > 0; i--) {
        bytes[i] = (char)(0x80 | (code_point & 0x3F));
        code_point >>= 6;
    }
    /* The lead byte starts with `length` one bits. */
    bytes[0] = (char)((0xF00U >> length & 0xFF) | code_point);
    return length;
}

void ec_text_locate(ec_text text, size_t offset, size_t *line, size_t *column) {
    *line = 1;
    *column = 1;
    for (size_t i = 0; i < offset && i < text.size; i++) {
        char byte = text.data[i];
        bool lone_return = byte == '\r' && (i + 1 == text.size || text.data[i + 1] != '\n');
        if (byte == '\n' || lone_return) {
            ++*line;
            *column = 1;
        } else if (((unsigned char)byte & 0xC0) != 0x80) {
            ++*column;
        }
    }
}

ec_text ec_format_unsigned(uint64_t value, char digits[EC_DIGITS_SIZE]) {
    size_t start = EC_DIGITS_SIZE - 1;
    digits[start] = '\0';
    do {
        digits[--start] = (char)('0' + value % 10);
        value /= 10;
    } while (value > 0);
    return (ec_text){digits + start, EC_DIGITS_SIZE - 1 - start};
}

void ec_hex(const unsigned char *bytes, size_t size, char *digits) {
    for (size_t i = 0; i < size; i++) {
        digits[2 * i] = "0123456789abcdef"[bytes[i] >> 4];
        digits[2 * i + 1] = "0123456789abcdef"[bytes[i] & 15];
    }
    digits[2 * size] = '\0';
}

bool ec_starts_like_formula(ec_text text) {
    ec_text trimmed = ec_text_trim(text);
    return text.size > 0 && (strchr("\t\r\n", text.data[0]) ||
                             (trimmed.size > 0 && strchr("=+-@", trimmed.data[0])));
}
