#include "read/json/fields.h"

#include "graph/graph.h"

#include <string.h>

/* A number with a larger exponent than this is kept as it is written. */
enum {
    MAX_EXPONENT = 40
};

/* The keys of nested objects whose members count as fields of the node or edge itself. */
static const char *const holders[] = {"data", "attributes", "metadata", "properties", "v"};

/* Ids and ends are taken only from this many of the first holders, unless a custom id is named. */
enum {
    HOLDERS_OF_IDS = 3
};

void ec_name_field(ec_dialect *dialect, ec_field field, const char *name) {
    dialect->names[field] = ec_text_of(name);
    dialect->sizes |= 1U << dialect->names[field].size % 32;
}

void ec_start_dialect(ec_dialect *dialect) {
    static const char *const names[EC_FIELD_CUSTOM_SOURCE] = {
        "source", "target", "from",  "to",    "weight",   "value",      "id",
        "key",    "name",   "index", "group", "directed", "undirected", "type"};
    *dialect = (ec_dialect){0};
    for (size_t field = 0; field < EC_COUNT(names); field++) {
        ec_name_field(dialect, (ec_field)field, names[field]);
    }
}

/* Compares a key with a name, ignoring case. For speed, the size and first letter are tested
 * first. */
static bool is_named(ec_text key, ec_text name) {
    return key.size == name.size && key.size > 0 && (key.data[0] | 0x20) == (name.data[0] | 0x20) &&
           ec_text_is_any_case(key, name.data);
}

/* Returns the key's index in `holders`, or the number of holders if it is not one. */
static size_t holder_named(ec_text key) {
    size_t holder = 0;
    while (holder < EC_COUNT(holders) && !ec_text_is_any_case(key, holders[holder])) {
        holder++;
    }
    return holder;
}

/* Whether a field is an end, the weight or the id, so that two values for it are an error. */
static bool must_not_repeat(unsigned field) {
    return field <= EC_FIELD_WEIGHT || field == EC_FIELD_ID || field >= EC_FIELD_CUSTOM_SOURCE;
}

/* Fills the fields that are still absent from one object's members. Within the object, a key in
 * the exact case replaces one in another case. An end, weight or id that is given twice with
 * different values is noted in fields->repeated. If `nested` is not NULL, it receives the
 * holders, and needs a spare last entry for other objects. */
static void collect_fields(ec_json object, const ec_dialect *dialect, ec_buffer *scratch,
                           ec_fields *fields, ec_json *nested) {
    unsigned exact = 0;      /* a bit for each field that a key in the exact case filled */
    unsigned other_case = 0; /* a bit for each field that a key in another case filled */
    for (ec_json_cursor member = ec_json_enter(object); ec_json_next(&member);) {
        ec_text key = ec_json_string(member.key, scratch);
        bool may_match = dialect->sizes >> key.size % 32 & 1 && ec_json_has_value(member.value);
        for (unsigned i = 0; may_match && i < EC_FIELD_COUNT; i++) {
            if (!is_named(key, dialect->names[i])) {
                continue;
            }
            bool is_exact = memcmp(key.data, dialect->names[i].data, key.size) == 0;
            if (!fields->field[i].data || (is_exact && (other_case & ~exact) >> i & 1)) {
                fields->field[i] = member.value;
                if (is_exact) {
                    exact |= 1U << i;
                } else {
                    other_case |= 1U << i;
                }
            } else if (is_exact && exact >> i & 1 && must_not_repeat(i) &&
                       !ec_text_equal(fields->field[i], member.value)) {
                fields->repeated = member.value;
            }
        }
        if (nested && ec_json_is_object(member.value)) {
            nested[holder_named(key)] = member.value;
        }
    }
}

/* Sets `identity` and `ends` from the fields found so far, unless they are set already. */
static void find_ids(const ec_dialect *dialect, ec_fields *fields) {
    const ec_json *field = fields->field;
    for (size_t i = EC_FIELD_ID; !fields->identity.data && i <= EC_FIELD_NAME; i++) {
        fields->identity = field[dialect->names[EC_FIELD_CUSTOM_ID].size ? EC_FIELD_CUSTOM_ID : i];
    }
    for (size_t i = EC_FIELD_SOURCE; !fields->ends[0].data && i <= EC_FIELD_FROM; i += 2) {
        const ec_json *pair =
            field + (dialect->names[EC_FIELD_CUSTOM_SOURCE].size ? EC_FIELD_CUSTOM_SOURCE : i);
        if (pair[0].data && pair[1].data) {
            fields->ends[0] = pair[0];
            fields->ends[1] = pair[1];
        }
    }
}

void ec_json_fields(ec_json object, const ec_dialect *dialect, ec_buffer *scratch,
                    ec_fields *fields) {
    ec_json nested[EC_COUNT(holders) + 1] = {{0}};
    *fields = (ec_fields){0};
    if (!ec_json_is_object(object)) {
        return;
    }
    collect_fields(object, dialect, scratch, fields, nested);
    find_ids(dialect, fields);
    for (size_t i = 0; i < EC_COUNT(holders); i++) {
        if (nested[i].data) {
            collect_fields(nested[i], dialect, scratch, fields, NULL);
        }
        if (nested[i].data && (i < HOLDERS_OF_IDS || dialect->names[EC_FIELD_CUSTOM_ID].size)) {
            find_ids(dialect, fields);
        }
    }
}

ec_field_cursor ec_enter_fields(ec_json object) {
    return (ec_field_cursor){.outer =
                                 ec_json_enter(ec_json_is_object(object) ? object : (ec_json){0}),
                             .inner = ec_json_enter((ec_json){0})};
}

bool ec_next_field(ec_field_cursor *cursor) {
    const ec_json_cursor *found = &cursor->inner;
    while (!ec_json_next(&cursor->inner)) {
        if (!ec_json_next(&cursor->outer)) {
            return false;
        }
        if (!ec_json_is_object(cursor->outer.value) ||
            holder_named(ec_json_raw(cursor->outer.key)) == EC_COUNT(holders)) {
            found = &cursor->outer;
            break;
        }
        cursor->inner = ec_json_enter(cursor->outer.value);
    }
    cursor->key = found->key;
    cursor->value = found->value;
    return true;
}

/* Rewrites a number without its exponent and needless zeros, so that 9.0 is 9 and 1e3 is 1000.
 * It works on the digits, and so never rounds. */
static ec_text plain_decimal(ec_json number, ec_buffer *scratch) {
    ec_text rest = ec_text_after(number, number.data[0] == '-');
    ec_text fraction = ec_text_take(&rest, memchr(rest.data, 'E', rest.size) ? 'E' : 'e');
    ec_text whole = ec_text_take(&fraction, '.');
    double exponent = 0;
    if (number.size > EC_MAX_ID_SIZE || (rest.size > 0 && !ec_parse_decimal(rest, &exponent)) ||
        exponent > MAX_EXPONENT || exponent < -MAX_EXPONENT) {
        return number;
    }
    char digits[EC_MAX_ID_SIZE];
    memcpy(digits, whole.data, whole.size);
    memcpy(digits + whole.size, fraction.data, fraction.size);
    long point = (long)whole.size + (long)exponent;
    long first = 0;
    long end = (long)(whole.size + fraction.size);
    while (first < end && digits[first] == '0') {
        first++;
    }
    while (end > first && digits[end - 1] == '0') {
        end--;
    }
    if (first == end) {
        return ec_text_of("0");
    }
    scratch->size = 0;
    ec_buffer_append(scratch, "-", number.data[0] == '-' ? 1 : 0);
    for (long place = EC_MIN(first, point - 1); place < EC_MAX(end, point); place++) {
        ec_buffer_append(scratch, ".", place == point ? 1 : 0);
        ec_buffer_append(scratch, place >= first && place < end ? digits + place : "0", 1);
    }
    return ec_buffer_text(scratch);
}

/* Returns a value's JSON without the white space outside strings. It stops once the result is
 * too long for an id. */
static ec_text compact(ec_json value, ec_buffer *scratch) {
    bool quoted = false;
    scratch->size = 0;
    for (size_t i = 0; i < value.size && scratch->size <= EC_MAX_ID_SIZE; i++) {
        quoted ^= value.data[i] == '"';
        if (value.data[i] == '\\') {
            ec_buffer_append(scratch, value.data + i, 2);
            i++;
        } else if (quoted || !ec_is_space(value.data[i])) {
            ec_buffer_append(scratch, value.data + i, 1);
        }
    }
    return ec_buffer_text(scratch);
}

bool ec_json_id(ec_json value, ec_buffer *scratch, ec_text *id, ec_error *error) {
    size_t digits = 0;
    while (digits < value.size && ec_is_digit(value.data[digits])) {
        digits++;
    }
    if (digits == value.size) {
        *id = value;
        return true;
    }
    if (ec_json_is_string(value)) {
        *id = ec_json_string(value, scratch);
    } else if (ec_json_is_number(value)) {
        *id = plain_decimal(value, scratch);
    } else if (ec_json_is_array(value)) {
        *id = compact(value, scratch);
    } else {
        return EC_FAIL(error, EC_INVALID, "invalid-id",
                       "%.*s cannot be a node's id. Use a string or a number.", EC_QUOTE(value));
    }
    if (!ec_buffer_ok(scratch, error)) {
        return false;
    }
    /* Only undoing escapes can give ill-formed UTF-8. An overlong id is refused later. */
    if (id->data == scratch->data && id->size <= EC_MAX_ID_SIZE &&
        ec_utf8_prefix(*id) != id->size) {
        return EC_FAIL(error, EC_INVALID, "invalid-id",
                       "The id %.*s has half of a surrogate pair. Give both halves, or neither.",
                       EC_QUOTE(value));
    }
    return true;
}
