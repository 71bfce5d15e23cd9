#include "read/json_fields.h"

#include "graph/graph.h"

#include <string.h>

/* A number with a larger exponent stays as it is written. */
enum {
    LARGEST_SHIFT = 40
};

#define NAME(literal)                                                                              \
    { literal, sizeof(literal) - 1 }

static const ec_text field_names[EC_FIELD_CHOSEN] = {
    NAME("source"), NAME("target"), NAME("from"), NAME("to"),    NAME("weight"), NAME("value"),
    NAME("id"),     NAME("key"),    NAME("name"), NAME("index"), NAME("group"),  NAME("directed"),
};
static const char *const holders[] = {"data", "attributes", "metadata"};

static bool is_named(ec_text key, ec_text name) {
    return key.size == name.size && key.size > 0 && (key.data[0] | 0x20) == (name.data[0] | 0x20) &&
           ec_text_is_any_case(key, name.data);
}

/* Fills the fields that are still absent from one object's members. */
static void collect(ec_json object, ec_text chosen, ec_buffer *scratch, ec_fields *fields,
                    ec_json *nested) {
    unsigned exact = 0;
    unsigned loose = 0;
    for (ec_json_cursor member = ec_json_enter(object); ec_json_next(&member);) {
        ec_text key = ec_json_string(member.key, scratch);
        for (unsigned i = 0; i < EC_FIELD_COUNT && ec_json_has_value(member.value); i++) {
            ec_text name = i == EC_FIELD_CHOSEN ? chosen : field_names[i];
            if (!is_named(key, name)) {
                continue;
            }
            bool is_exact = memcmp(key.data, name.data, key.size) == 0;
            if (!fields->field[i].data || (is_exact && (loose & ~exact) >> i & 1)) {
                fields->field[i] = member.value;
                *(is_exact ? &exact : &loose) |= 1U << i;
            } else if (is_exact && exact >> i & 1 && (i <= EC_FIELD_WEIGHT || i == EC_FIELD_ID) &&
                       !ec_text_equal(fields->field[i], member.value)) {
                fields->repeated = member.value;
            }
        }
        for (size_t i = 0; nested && ec_json_is_object(member.value) && i < EC_COUNT(holders);
             i++) {
            nested[i] = ec_text_is_any_case(key, holders[i]) ? member.value : nested[i];
        }
    }
    const ec_json *field = fields->field;
    for (size_t i = EC_FIELD_ID; !fields->identity.data && i <= EC_FIELD_NAME; i++) {
        fields->identity = field[i];
    }
    for (size_t i = EC_FIELD_SOURCE; !fields->ends[0].data && i <= EC_FIELD_FROM; i += 2) {
        if (field[i].data && field[i + 1].data) {
            fields->ends[0] = field[i];
            fields->ends[1] = field[i + 1];
        }
    }
}

void ec_json_fields(ec_json object, ec_text chosen, ec_buffer *scratch, ec_fields *fields) {
    ec_json nested[EC_COUNT(holders)] = {{0}};
    *fields = (ec_fields){0};
    collect(object, chosen, scratch, fields, nested);
    for (size_t i = 0; i < EC_COUNT(holders); i++) {
        if (nested[i].data) {
            collect(nested[i], chosen, scratch, fields, NULL);
        }
    }
}

/* Moves the decimal point by the exponent and drops idle zeros, without ever rounding. */
static ec_text plain_decimal(ec_json number, ec_buffer *scratch) {
    ec_text rest = ec_text_after(number, number.data[0] == '-');
    ec_text fraction = ec_text_take(&rest, memchr(rest.data, 'E', rest.size) ? 'E' : 'e');
    ec_text whole = ec_text_take(&fraction, '.');
    double exponent = 0;
    if (number.size > EC_MAX_ID_SIZE || (rest.size > 0 && !ec_parse_decimal(rest, &exponent)) ||
        exponent > LARGEST_SHIFT || exponent < -LARGEST_SHIFT) {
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
    ec_buffer_append(scratch, "-", number.data[0] == '-');
    for (long place = EC_MIN(first, point - 1); place < EC_MAX(end, point); place++) {
        ec_buffer_append(scratch, ".", place == point);
        ec_buffer_append(scratch, place >= first && place < end ? digits + place : "0", 1);
    }
    return ec_buffer_text(scratch);
}

static ec_text compact(ec_json value, ec_buffer *scratch) {
    bool quoted = false;
    scratch->size = 0;
    for (size_t i = 0; i < value.size && scratch->size <= EC_MAX_ID_SIZE; i++) {
        quoted ^= value.data[i] == '"';
        size_t size = value.data[i] == '\\' ? 2 : quoted || !ec_is_space(value.data[i]);
        ec_buffer_append(scratch, value.data + i, size);
        i += size == 2;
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
    return ec_buffer_ok(scratch, error) &&
           (id->data != scratch->data || id->size > EC_MAX_ID_SIZE ||
            ec_utf8_prefix(*id) == id->size ||
            EC_FAIL(error, EC_INVALID, "invalid-id",
                    "The id %.*s has half of a surrogate pair. Give both halves, or neither.",
                    EC_QUOTE(value)));
}
