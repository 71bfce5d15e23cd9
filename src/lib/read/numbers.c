#include "read/numbers.h"

#include "base/arena.h"

#include <math.h>
#include <string.h>

enum {
    GROUP_DIGITS = 3,    /* the digits between two thousands separators */
    MAX_NUMBER_SIZE = 64 /* the longest number with separators or a comma, in bytes */
};

/* The thousands separators. The last two are the no-break space and the narrow no-break space. */
static const char *const group_marks[] = {",", ".", " ", "'", "\xC2\xA0", "\xE2\x80\xAF"};

bool ec_is_numeral(ec_text text) {
    bool has_digit = false;
    for (size_t i = 0; i < text.size; i++) {
        has_digit |= ec_is_digit(text.data[i]);
        if (!ec_is_digit(text.data[i]) && !strchr(".,+-eE", text.data[i])) {
            return false;
        }
    }
    return has_digit && (text.data[0] | 0x20) != 'e';
}

static size_t leading_digits(ec_text text) {
    size_t count = 0;
    while (count < text.size && ec_is_digit(text.data[count])) {
        count++;
    }
    return count;
}

/* Parses a number whose thousands are separated by `mark`, such as 1,234,567.5. Sets
 * *decimal_mark to the mark before the fraction, or to NUL. Returns the number of separators, or
 * 0 if the text is not such a number. */
static size_t parse_grouped(ec_text text, const char *mark, char *decimal_mark, double *value) {
    char plain[MAX_NUMBER_SIZE];
    size_t sign = text.data[0] == '-' ? 1 : 0;
    size_t size = sign + leading_digits(ec_text_after(text, sign));
    if (text.size > sizeof plain || size == sign || size > sign + GROUP_DIGITS ||
        text.data[sign] == '0') {
        return 0;
    }
    memcpy(plain, text.data, size);
    size_t groups = 0;
    for (text = ec_text_after(text, size); ec_text_starts_any_case(text, mark); groups++) {
        text = ec_text_after(text, strlen(mark));
        if (leading_digits(text) != GROUP_DIGITS) {
            return 0;
        }
        memcpy(plain + size, text.data, GROUP_DIGITS);
        size += GROUP_DIGITS;
        text = ec_text_after(text, GROUP_DIGITS);
    }
    *decimal_mark = '\0';
    if (text.size > 0) {
        *decimal_mark = text.data[0];
        if (!strchr(".,", text.data[0]) ||
            leading_digits(ec_text_after(text, 1)) + 1 != text.size) {
            return 0;
        }
        memcpy(plain + size, text.data, text.size);
        plain[size] = '.';
    }
    return ec_parse_decimal((ec_text){plain, size + text.size}, value) ? groups : 0;
}

/* Parses a number that has a decimal comma and no thousands separator. */
static bool parse_with_comma(ec_text text, double *value) {
    char copy[MAX_NUMBER_SIZE];
    const char *comma = memchr(text.data, ',', text.size);
    if (!comma || text.size > sizeof copy) {
        return false;
    }
    memcpy(copy, text.data, text.size);
    copy[comma - text.data] = '.';
    return ec_parse_decimal((ec_text){copy, text.size}, value);
}

/* Returns the notation of a number with these marks. A space or an apostrophe between thousands
 * says nothing of what a comma or a point means. */
static ec_notation grouped_notation(const char *group_mark, char decimal_mark) {
    if (group_mark[0] == ',') {
        return EC_COMMAS_GROUP;
    }
    if (group_mark[0] == '.') {
        return EC_POINTS_GROUP;
    }
    return decimal_mark == ',' ? EC_DECIMAL_COMMA : EC_PLAIN_NUMBER;
}

ec_notation ec_parse_local_number(ec_text text, double *value) {
    char decimal_mark = '\0';
    double grouped = 0;
    text = ec_text_trim(text);
    if (text.size == 0) {
        return EC_NOT_A_NUMBER;
    }
    if (ec_parse_decimal(text, value)) {
        bool is_ambiguous = text.size > GROUP_DIGITS &&
                            text.data[text.size - GROUP_DIGITS - 1] == '.' &&
                            parse_grouped(text, ".", &decimal_mark, &grouped);
        return is_ambiguous ? EC_AMBIGUOUS_POINT : EC_PLAIN_NUMBER;
    }
    if (parse_with_comma(text, value)) {
        return parse_grouped(text, ",", &decimal_mark, &grouped) ? EC_AMBIGUOUS_COMMA
                                                                 : EC_DECIMAL_COMMA;
    }
    for (size_t i = 0; i < EC_COUNT(group_marks); i++) {
        if (parse_grouped(text, group_marks[i], &decimal_mark, value)) {
            return grouped_notation(group_marks[i], decimal_mark);
        }
    }
    return EC_NOT_A_NUMBER;
}

ec_notation ec_parse_cell(ec_cell cell, ec_decimal decimal, double *value) {
    if (cell.type == EC_CELL_NUMBER || cell.type == EC_CELL_DATE) {
        return ec_parse_decimal(cell.text, value) ? EC_PLAIN_NUMBER : EC_NOT_A_NUMBER;
    }
    ec_notation notation = ec_parse_local_number(cell.text, value);
    if (decimal == EC_DECIMAL_AUTO || notation == EC_NOT_A_NUMBER) {
        return notation;
    }
    bool has_point = decimal == EC_DECIMAL_IS_POINT;
    if (notation == (has_point ? EC_AMBIGUOUS_COMMA : EC_AMBIGUOUS_POINT)) {
        *value = round(1000 * *value);
        return EC_PLAIN_NUMBER;
    }
    bool contradicts = has_point
                           ? notation == EC_DECIMAL_COMMA || notation == EC_POINTS_GROUP
                           : notation == EC_COMMAS_GROUP ||
                                 (notation == EC_PLAIN_NUMBER && ec_text_contains(cell.text, "."));
    return contradicts ? EC_NOT_A_NUMBER : EC_PLAIN_NUMBER;
}

bool ec_proves_thousands(const char *const seen[EC_NOTATION_COUNT], ec_notation ambiguous) {
    return seen[ambiguous] &&
           seen[ambiguous == EC_AMBIGUOUS_COMMA ? EC_COMMAS_GROUP : EC_POINTS_GROUP];
}
