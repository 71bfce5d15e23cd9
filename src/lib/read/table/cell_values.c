#include "read/table/cell_values.h"

#include "read/edges.h"

#include <math.h>
#include <string.h>

static bool is_whole_in_exponent_form(ec_text id, double *number) {
    return id.size >= 5 && id.data[id.size - 4] == 'e' && id.data[id.size - 3] == '+' &&
           (id.size == 5 || id.data[1] == '.') && ec_parse_decimal(id, number) && *number >= 0 &&
           *number < 0x1p53 && *number == floor(*number);
}

ec_text ec_cell_id(ec_reader *reader, ec_cell cell) {
    ec_text id = cell.text;
    if (cell.quoted || id.size < 3) {
        return ec_cell_value(cell, &reader->scratch);
    }
    uint64_t whole = 0;
    double number = 0;
    if (id.data[id.size - 2] == '.' && id.data[id.size - 1] == '0' &&
        ec_parse_unsigned((ec_text){id.data, id.size - 2}, UINT64_MAX, &whole)) {
        id.size -= 2;
    } else if (is_whole_in_exponent_form(id, &number)) {
        reader->scratch.size = 0;
        ec_buffer_unsigned(&reader->scratch, (uint64_t)number);
        id = ec_buffer_text(&reader->scratch);
    } else {
        return id;
    }
    ec_warn(reader->warnings, "numeric-ids",
            "Ids such as %.*s were read as whole numbers. Quote them to keep them as they are.",
            EC_QUOTE(cell.text));
    return id;
}

/* Up to a mark that is not within quotes or brackets. */
static ec_text take_part(ec_text *rest, char mark) {
    size_t size = 0;
    int depth = 0;
    for (char quote = 0; size < rest->size; size++) {
        char next = rest->data[size];
        if (quote || next == '\'' || next == '"') {
            quote = (char)(quote == next ? 0 : quote ? quote : next);
        } else if (depth == 0 && (next == mark || next == '}')) {
            break;
        } else {
            depth += (strchr("([{", next) != NULL) - (strchr(")]}", next) != NULL);
        }
    }
    ec_text part = ec_text_trim((ec_text){rest->data, size});
    *rest = ec_text_after(*rest, EC_MIN(size + 1, rest->size));
    return part;
}

/* 'a' is a, and np.float64(2.5) is 2.5. */
static ec_text unwrapped(ec_text value) {
    if (ec_text_starts_any_case(value, "np.")) {
        ec_text_take(&value, '(');
        return ec_text_take(&value, ')');
    }
    bool is_quoted = value.size >= 2 && (value.data[0] == '\'' || value.data[0] == '"');
    return is_quoted ? (ec_text){value.data + 1, value.size - 2} : value;
}

bool ec_read_python_attributes(ec_reader *reader, ec_text attributes, ec_error *error) {
    bool ok = true;
    for (ec_text rest = ec_text_after(attributes, 1); ok && rest.size > 0;) {
        ec_text name = unwrapped(take_part(&rest, ':'));
        ec_text value = take_part(&rest, ',');
        ok = value.size == 0 || ec_text_is(value, "None") ||
             ec_edge_attribute(reader, name, unwrapped(value), error);
    }
    return ok;
}
