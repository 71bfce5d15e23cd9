/* Reads JSON in place, without building a tree. Jansson is unsuitable for graphs: it refuses the
 * NaN and the 20-digit ids that real files hold, and its tree takes ten times the file's size.
 *
 * ec_json_check validates the whole text once. The other functions check neither syntax nor
 * bounds, so they must only be given text that it accepted. */
#ifndef EC_READ_JSON_SCAN_H
#define EC_READ_JSON_SCAN_H

#include "base/buffer.h"

enum {
    EC_MAX_NESTING = 512
};

/* A value is the slice of the text that it spans. An absent value has NULL for its `data`. */
typedef ec_text ec_json;

/* Validates the text as JSON, also allowing NaN and Infinity, and sets *root to the top value.
 * Fails with a line and column on a syntax error, or on nesting deeper than EC_MAX_NESTING. */
bool ec_json_check(ec_text text, ec_json *root, ec_error *error);

static inline bool ec_json_is_object(ec_json value) {
    return value.data && value.data[0] == '{';
}

static inline bool ec_json_is_array(ec_json value) {
    return value.data && value.data[0] == '[';
}

static inline bool ec_json_is_string(ec_json value) {
    return value.data && value.data[0] == '"';
}

/* Returns the text between a string's quotes, without undoing escapes. */
static inline ec_text ec_json_raw(ec_json string) {
    return (ec_text){string.data + 1, string.size - 2};
}

static inline bool ec_json_is_container(ec_json value) {
    return ec_json_is_object(value) || ec_json_is_array(value);
}

/* Whether the value is a number other than NaN, Infinity and -Infinity. */
static inline bool ec_json_is_number(ec_json value) {
    return value.data && ec_is_digit(value.data[value.data[0] == '-']);
}

/* Whether the value is present and not null. */
static inline bool ec_json_has_value(ec_json value) {
    return value.data && value.data[0] != 'n';
}

/* A cursor over the items of an array or the members of an object. */
typedef struct {
    const char *next; /* the text after the current value */
    bool has_keys;    /* the container is an object */
    ec_json key;      /* a string, with its quotes */
    ec_json value;
} ec_json_cursor;

/* Returns a cursor before the first item. A value that is not a container has no items. */
ec_json_cursor ec_json_enter(ec_json container);

/* Moves to the next item, which takes a scan over its text. Returns false at the end. */
bool ec_json_next(ec_json_cursor *cursor);

/* Returns the first value in an array or object, or an absent value if there is none. */
ec_json ec_json_first(ec_json container);

/* Returns the value of the first member with this name, ignoring case, or an absent value. */
ec_json ec_json_member(ec_json object, const char *name);

/* Returns an object's first key without its quotes, or empty text. It is cheap, since it does
 * not scan the member's value. */
ec_text ec_json_first_key(ec_json object);

/* Counts the items of an array or object, stopping at `limit`. */
size_t ec_json_count(ec_json container, size_t limit);

/* Returns a string unescaped (see ec_json_string), empty text for a null or absent value, and
 * any other value as it is written. */
ec_text ec_json_text(ec_json value, ec_buffer *scratch);

/* Returns a string's unescaped text, which lies in `scratch` if the string has escapes. Half a
 * surrogate pair gives ill-formed UTF-8. */
ec_text ec_json_string(ec_json string, ec_buffer *scratch);

/* Gives the error the line, the column and the JSON pointer of a value within the text. */
void ec_json_locate(ec_text text, const char *value, ec_error *error);

#endif
