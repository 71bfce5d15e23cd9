/* Reads JSON in place, without building a tree. Jansson cannot serve for graphs: it refuses the
 * NaN and the 20-digit ids that real files hold, and its tree takes ten times the file's size.
 *
 * ec_json_check passes over the whole text once. The other functions trust text that it passed. */
#ifndef EC_READ_JSON_SCAN_H
#define EC_READ_JSON_SCAN_H

#include "base/buffer.h"

enum {
    EC_MAX_NESTING = 512
};

/* A value is the slice of text that it spans; an absent one has no data. */
typedef ec_text ec_json;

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

/* What lies between a string's quotes, escapes and all. */
static inline ec_text ec_json_raw(ec_json string) {
    return (ec_text){string.data + 1, string.size - 2};
}

static inline bool ec_json_is_container(ec_json value) {
    return ec_json_is_object(value) || ec_json_is_array(value);
}

/* Finite numbers only. */
static inline bool ec_json_is_number(ec_json value) {
    return value.data && ec_is_digit(value.data[value.data[0] == '-']);
}

/* Present, and not null. */
static inline bool ec_json_has_value(ec_json value) {
    return value.data && value.data[0] != 'n';
}

/* Steps through an array or an object. */
typedef struct {
    const char *next;
    bool has_keys;
    ec_json key; /* a string, with its quotes */
    ec_json value;
} ec_json_cursor;

ec_json_cursor ec_json_enter(ec_json container);
bool ec_json_next(ec_json_cursor *cursor);

/* Absent if there is none. A member's name is matched in any case. */
ec_json ec_json_first(ec_json container);
ec_json ec_json_member(ec_json object, const char *name);

/* Without its quotes, and without passing over its value. Empty if there is none. */
ec_text ec_json_first_key(ec_json object);

/* Stops at `limit`. */
size_t ec_json_count(ec_json container, size_t limit);

/* A string's text, or any other value as it is written; empty for null. */
ec_text ec_json_text(ec_json value, ec_buffer *scratch);

/* A string's text, which lies in `scratch` if it has escapes. Half a surrogate pair makes it
 * ill-formed UTF-8. */
ec_text ec_json_string(ec_json string, ec_buffer *scratch);

/* Gives the error the line, the column and the JSON pointer of a value within the text. */
void ec_json_locate(ec_text text, const char *value, ec_error *error);

#endif
