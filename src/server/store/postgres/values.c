#include "store/postgres/values.h"

#include <endian.h>
#include <string.h>
#include <utf8proc.h>

/* PostgreSQL's object ids (OIDs) of the types that we send. */
enum {
    BYTEA = 17,
    INT8 = 20,
    TEXT = 25,
    FLOAT8 = 701
};

/* Whether the database's encoding can store every UTF-8 text. */
static bool holds_any_text(const PGconn *handle) {
    ec_text encoding = ec_text_of(PQparameterStatus(handle, "server_encoding"));
    return ec_text_is(encoding, "UTF8") || ec_text_is(encoding, "SQL_ASCII");
}

/* Appends `text`, which must be valid UTF-8, with each non-ASCII character as a JSON \u escape
 * or a surrogate pair of them. */
static void escape_to_ascii(ec_text text, ec_buffer *out) {
    while (text.size > 0) {
        utf8proc_int32_t point = 0;
        utf8proc_ssize_t size = utf8proc_iterate((const utf8proc_uint8_t *)text.data,
                                                 (utf8proc_ssize_t)text.size, &point);
        unsigned code = (unsigned)point;
        if (code < 0x80) {
            ec_buffer_append(out, text.data, 1);
        } else if (code < 0x10000) {
            ec_buffer_printf(out, "\\u%04x", code);
        } else {
            code -= 0x10000;
            ec_buffer_printf(out, "\\u%04x\\u%04x", 0xD800 + (code >> 10), 0xDC00 + (code & 0x3FF));
        }
        text = ec_text_after(text, (size_t)size);
    }
}

static ec_text encode_text(const PGconn *handle, ec_text text, ec_buffer *escaped) {
    if (ec_utf8_prefix(text) < text.size) {
        /* The database would refuse invalid UTF-8. Such a text is an id from a request's path,
         * and the empty string likewise matches nothing. */
        return ec_text_of("");
    }
    if (text.size == 0 || holds_any_text(handle)) {
        return text;
    }
    escape_to_ascii(text, escaped);
    return ec_buffer_text(escaped);
}

static ec_text encode_number(const void *number, uint64_t *bits) {
    memcpy(bits, number, sizeof *bits);
    *bits = htobe64(*bits);
    return (ec_text){(const char *)bits, sizeof *bits};
}

bool ec_postgres_encode(const PGconn *handle, const ec_value *values, size_t count,
                        ec_postgres_parameters *parameters, ec_error *error) {
    *parameters = (ec_postgres_parameters){.count = (int)count};
    for (size_t i = 0; i < count; i++) {
        ec_text bytes = values[i].bytes;
        switch (values[i].type) {
        case 'i':
            parameters->types[i] = INT8;
            bytes = encode_number(&values[i].integer, &parameters->numbers[i]);
            break;
        case 'd':
            parameters->types[i] = FLOAT8;
            bytes = encode_number(&values[i].real, &parameters->numbers[i]);
            break;
        case 't':
            parameters->types[i] = TEXT;
            bytes = encode_text(handle, bytes, &parameters->escaped[i]);
            break;
        default:
            parameters->types[i] = BYTEA;
        }
        if (!ec_buffer_ok(&parameters->escaped[i], error)) {
            return false;
        }
        parameters->data[i] = bytes.data;
        parameters->sizes[i] = (int)bytes.size;
        parameters->formats[i] = EC_BINARY_FORMAT;
    }
    return true;
}

void ec_postgres_parameters_free(ec_postgres_parameters *parameters) {
    for (int i = 0; i < parameters->count; i++) {
        ec_buffer_free(&parameters->escaped[i]);
    }
}

ec_value ec_postgres_decode(const PGresult *row, int column, char type) {
    ec_value value = {.type = type};
    if (PQgetisnull(row, 0, column)) {
        return value;
    }
    value.bytes = (ec_text){PQgetvalue(row, 0, column), (size_t)PQgetlength(row, 0, column)};
    uint64_t bits = 0;
    for (size_t i = 0; (type == 'i' || type == 'd') && i < value.bytes.size; i++) {
        bits = bits << 8 | (unsigned char)value.bytes.data[i];
    }
    value.integer = (int64_t)bits;
    memcpy(&value.real, &bits, sizeof bits);
    return value;
}
