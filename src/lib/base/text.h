/* Counted strings, UTF-8 and strict number parsing. */
#ifndef EC_BASE_TEXT_H
#define EC_BASE_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    const char *data;
    size_t size;
} ec_text;

/* For quoting a user's text in a message with "%.*s", cut to a readable length. */
#define EC_QUOTE(text) (int)((text).size < 80 ? (text).size : 80), ((text).data ? (text).data : "")

ec_text ec_text_of(const char *string);
ec_text ec_text_after(ec_text text, size_t offset);
ec_text ec_text_trim(ec_text text);
bool ec_text_equal(ec_text left, ec_text right);
bool ec_text_is(ec_text text, const char *string);
bool ec_text_is_any_case(ec_text text, const char *string);
bool ec_text_starts_any_case(ec_text text, const char *prefix);

bool ec_text_contains(ec_text text, const char *string);

/* Each removes and returns the first. A line ends in any of the three ways. */
ec_text ec_text_take_line(ec_text *rest);
ec_text ec_text_take_word(ec_text *rest);

/* Removes and returns what precedes the first separator; all of it if there is none. */
ec_text ec_text_take(ec_text *rest, char separator);

/* Digits only, at most `limit`. */
bool ec_parse_unsigned(ec_text text, uint64_t limit, uint64_t *value);

/* Decimal notation only: no hexadecimal, "inf" or "nan". An overflow yields infinity. */
bool ec_parse_decimal(ec_text text, double *value);

/* The length of the well-formed UTF-8 sequence that starts the text, or 0. */
size_t ec_utf8_sequence(ec_text text);

/* The length of the longest well-formed prefix. */
size_t ec_utf8_prefix(ec_text text);

/* Replaces ill-formed bytes by '?'. */
void ec_utf8_sanitize(char *string);

/* Writes at most four bytes and returns how many. */
size_t ec_utf8_encode(uint32_t code_point, char *bytes);

/* The line and column, from 1 and in characters, of a byte offset. */
void ec_text_locate(ec_text text, size_t offset, size_t *line, size_t *column);

static inline bool ec_is_digit(char character) {
    return character >= '0' && character <= '9';
}

static inline bool ec_is_space(char character) {
    return character == ' ' || character == '\n' || character == '\t' || character == '\r';
}

enum {
    EC_DIGITS_SIZE = 21
};

/* Returns the number, which lies at the end of `digits` and is terminated. */
ec_text ec_format_unsigned(uint64_t value, char digits[EC_DIGITS_SIZE]);

/* Writes 2 * size digits and a terminator. */
void ec_hex(const unsigned char *bytes, size_t size, char *digits);

#endif
