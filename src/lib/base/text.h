/* Strings with a length, UTF-8, and strict parsing of numbers. */
#ifndef EC_BASE_TEXT_H
#define EC_BASE_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A view of bytes that are owned elsewhere. They need not be terminated. */
typedef struct {
    const char *data;
    size_t size;
} ec_text;

/* Expands to the two arguments of "%.*s", to quote at most 80 bytes of a text in a message. */
#define EC_QUOTE(text) (int)((text).size < 80 ? (text).size : 80), ((text).data ? (text).data : "")

/* Returns a view of a C string. NULL gives the empty text. */
ec_text ec_text_of(const char *string);

/* Returns the text without its first `offset` bytes. The offset must not exceed the size. */
ec_text ec_text_after(ec_text text, size_t offset);

/* Returns the text without white space at either end. */
ec_text ec_text_trim(ec_text text);

/* Tells whether two texts have the same bytes. */
bool ec_text_equal(ec_text left, ec_text right);

/* Tells whether the text equals a C string. */
bool ec_text_is(ec_text text, const char *string);

/* Tells whether the text equals a C string, ignoring the case of ASCII letters. */
bool ec_text_is_any_case(ec_text text, const char *string);

/* Tells whether the text starts with `prefix`, ignoring the case of ASCII letters. */
bool ec_text_starts_any_case(ec_text text, const char *prefix);

/* Tells whether `string` occurs in the text. */
bool ec_text_contains(ec_text text, const char *string);

/* Removes the first line from *rest, and returns it without its ending: LF, CR or CR LF. */
ec_text ec_text_take_line(ec_text *rest);

/* Removes any white space and then one word from *rest, and returns the word. It is empty if
 * there was none. */
ec_text ec_text_take_word(ec_text *rest);

/* Removes everything up to and including the first separator from *rest, and returns what
 * preceded the separator. If there is no separator, it takes the whole text. */
ec_text ec_text_take(ec_text *rest, char separator);

/* Parses a text of decimal digits only. Returns false, and leaves *value alone, if it is empty,
 * has any other character, or exceeds `limit`. */
bool ec_parse_unsigned(ec_text text, uint64_t limit, uint64_t *value);

/* Parses a number in decimal notation, with an optional sign and exponent. Returns false for
 * anything else, including hexadecimal, "inf" and "nan", and may then have overwritten *value.
 * An overflow yields infinity. */
bool ec_parse_decimal(ec_text text, double *value);

/* Returns the length in bytes of the text's first character, or 0 if that is not well-formed
 * UTF-8. The text must not be empty. */
size_t ec_utf8_sequence(ec_text text);

/* Returns the length in bytes of the longest prefix that is well-formed UTF-8. */
size_t ec_utf8_prefix(ec_text text);

/* Replaces each byte of a C string that is not well-formed UTF-8 by '?'. */
void ec_utf8_sanitize(char *string);

/* Writes a code point as UTF-8, and returns the number of bytes, which is at most four. */
size_t ec_utf8_encode(uint32_t code_point, char *bytes);

/* Finds the line and column of a byte offset. Both count from 1, and columns count characters. */
void ec_text_locate(ec_text text, size_t offset, size_t *line, size_t *column);

/* Tells whether a spreadsheet might run the text as a formula, if it were a cell of a CSV file. */
bool ec_starts_like_formula(ec_text text);

/* Tells whether this is an ASCII digit, whatever the locale. */
static inline bool ec_is_digit(char character) {
    return character >= '0' && character <= '9';
}

/* Tells whether this is a space, tab, LF or CR, whatever the locale. */
static inline bool ec_is_space(char character) {
    return character == ' ' || character == '\n' || character == '\t' || character == '\r';
}

enum {
    EC_DIGITS_SIZE = 21 /* the 20 digits of UINT64_MAX and a terminator */
};

/* Writes `value` in decimal, with a terminator, at the end of `digits`, and returns that text. */
ec_text ec_format_unsigned(uint64_t value, char digits[EC_DIGITS_SIZE]);

/* Writes the bytes as 2 * size lower-case hexadecimal digits and a terminator. */
void ec_hex(const unsigned char *bytes, size_t size, char *digits);

#endif
