#include "read/json/rows.h"

#include "base/random.h"
#include "read/json/fields.h"

/* Writes a table as text. It is run again to find the JSON value behind a place in that text. */
typedef struct {
    ec_reader *reader;
    ec_json_rows *rows;
    ec_buffer text;
    ec_buffer scratch;
    bool has_header;
    bool starts_row;
    size_t charged;    /* the bytes of `text` that are reserved */
    size_t sought;     /* an offset into the text */
    const char *found; /* the last value that was written at or before it */
} writer;

static bool is_whole(ec_json value) {
    size_t digits = 0;
    while (digits < value.size && ec_is_digit(value.data[digits])) {
        digits++;
    }
    return digits == value.size;
}

/* Returns a value as a cell. An object stands for its id if it has one, as D3 leaves an end. */
static ec_cell cell_of(ec_json value, ec_buffer *scratch) {
    ec_error ignored;
    ec_cell cell = {.text = value, .type = EC_CELL_NUMBER};
    if (!ec_json_has_value(value)) {
        return (ec_cell){.text = ec_text_of("null"), .type = EC_CELL_MISSING};
    }
    if (is_whole(value)) {
        return (ec_cell){.text = value};
    }
    if (ec_json_is_string(value) || ec_json_is_container(value)) {
        cell.type = EC_CELL_STRING;
    } else if (value.data[0] == 't' || value.data[0] == 'f') {
        cell.type = EC_CELL_BOOLEAN;
    }
    if (ec_json_is_string(value)) {
        cell.text = ec_json_string(value, scratch);
    } else if (ec_json_is_number(value) || ec_json_is_array(value)) {
        ec_json_id(value, scratch, &cell.text, &ignored);
    }
    return cell;
}

static void write_value(writer *out, ec_json value) {
    ec_buffer_append(&out->text, "\t", out->starts_row ? 0 : 1);
    out->starts_row = false;
    if (value.data && out->text.size <= out->sought) {
        out->found = value.data;
    }
    if (out->rows->holds_points && ec_json_is_object(value)) {
        value = (ec_json){0};
    }
    ec_json id = ec_json_is_object(value) ? ec_json_member(value, "id") : (ec_json){0};
    ec_write_cell(&out->text,
                  cell_of(id.data && !ec_json_is_container(id) ? id : value, &out->scratch));
}

static bool end_row(writer *out, ec_error *error) {
    ec_buffer_append(&out->text, "\n", 1);
    out->starts_row = true;
    if (out->text.size <= out->charged) {
        return true;
    }
    size_t more = out->text.size + out->text.size / 4 - out->charged;
    out->charged += more;
    return ec_buffer_ok(&out->text, error) &&
           ec_reservation_grow(out->reader->builder->reservation, more, error);
}

size_t ec_find_json_columns(ec_json holder, ec_row *header, ec_json columns[EC_MAX_CELLS]) {
    size_t width = 0;
    for (ec_json_cursor member = ec_json_enter(holder);
         width + 1 < EC_MAX_CELLS && ec_json_next(&member);) {
        if (ec_json_is_container(member.value) &&
            !(member.has_keys && ec_text_is(member.key, "\"options\""))) {
            header->cells[width] =
                (ec_cell){.text = member.has_keys ? ec_json_raw(member.key) : (ec_text){0}};
            columns[width++] = member.value;
        }
    }
    header->count = ec_json_is_object(holder) ? width : 0;
    return width;
}

static bool write_columns(writer *out, ec_error *error) {
    ec_json_rows *rows = out->rows;
    ec_row header;
    ec_json_cursor cursors[EC_MAX_CELLS];
    size_t width = ec_find_json_columns(rows->items, &header, rows->columns);
    if (rows->extra_column.data && width == 2) {
        rows->columns[width++] = rows->extra_column;
    }
    for (size_t column = 0; column < width; column++) {
        cursors[column] = ec_json_enter(rows->columns[column]);
        rows->lengths[column] = rows->key_hashes[column] = 0;
        if (column < header.count) {
            ec_text name = header.cells[column].text;
            write_value(out, (ec_json){name.data - 1, name.size + 2});
        }
    }
    out->has_header = header.count > 0;
    bool ok = !out->has_header || end_row(out, error);
    for (size_t row = 0, filled = width; ok && filled > 0; row++) {
        size_t start = out->text.size;
        filled = 0;
        for (size_t column = 0; column < width; column++) {
            ec_json_cursor *cursor = &cursors[column];
            bool has_value = rows->lengths[column] == row && ec_json_next(cursor);
            write_value(out, has_value ? cursor->value : (ec_json){0});
            rows->lengths[column] += has_value;
            filled += has_value;
            for (size_t i = 0; has_value && i < cursor->key.size; i++) {
                rows->key_hashes[column] =
                    ec_mix(rows->key_hashes[column] + (unsigned char)cursor->key.data[i]);
            }
        }
        if (filled == 0) {
            out->text.size = start;
        } else {
            ok = end_row(out, error);
        }
    }
    return ok;
}

/* Returns an object's field. Objects mostly have their keys in one order, so the search goes on
 * from the last field that was found. */
static ec_json find_field(ec_json object, ec_json_cursor *last, ec_json key) {
    for (int round = 0; round < 2; round++) {
        while (last->has_keys && ec_json_next(last)) {
            if (ec_text_equal(last->key, key)) {
                return last->value;
            }
        }
        *last = ec_json_enter(object);
    }
    return (ec_json){0};
}

/* Writes an array's items, of which there must be as many as `model` has. */
static bool write_array(writer *out, ec_json array, ec_json model, ec_error *error) {
    size_t wanted = ec_json_count(model, SIZE_MAX);
    size_t count = 0;
    for (ec_json_cursor item = ec_json_enter(array); ec_json_next(&item); count++) {
        write_value(out, item.value);
    }
    if (ec_json_is_array(array) && count == wanted) {
        return true;
    }
    out->reader->place = array.data ? array.data : out->reader->place;
    if (out->rows->holds_points) {
        return EC_FAIL(error, EC_INVALID, "invalid-feature",
                       "This point does not have %zu numbers, as the first does.", wanted);
    }
    return EC_FAIL(error, EC_INVALID, "invalid-edge",
                   "This row does not have the table's %zu columns.", wanted);
}

static bool is_vector(const writer *out, ec_json value) {
    return out->rows->holds_points && ec_json_is_array(value) &&
           ec_json_is_number(ec_json_first(value));
}

/* Writes an object's values for the fields of `model`. */
static bool write_fields(writer *out, ec_json object, ec_json model, ec_error *error) {
    ec_json_cursor own = ec_json_enter(object);
    for (ec_json_cursor field = ec_json_enter(model); ec_json_next(&field);) {
        ec_json value = find_field(object, &own, field.key);
        if (!is_vector(out, field.value)) {
            bool is_other_list = out->rows->holds_points && ec_json_is_array(value);
            write_value(out, is_other_list ? (ec_json){0} : value);
        } else if (!write_array(out, value, field.value, error)) {
            return false;
        }
    }
    return true;
}

/* Writes the header. The columns of a vector are called feature, whatever its key. */
static bool write_names(writer *out, ec_json model, bool has_ids, ec_error *error) {
    bool has_text = false;
    for (ec_json_cursor field = ec_json_enter(model); ec_json_next(&field);) {
        bool is_spread = is_vector(out, field.value);
        has_text |= ec_json_is_string(field.value);
        if (out->rows->names.data || (field.has_keys && !is_spread)) {
            write_value(out, field.has_keys ? field.key : field.value);
            continue;
        }
        for (size_t i = is_spread ? ec_json_count(field.value, SIZE_MAX) : 1; i > 0; i--) {
            write_value(out, ec_text_of("\"feature\""));
            out->found = model.data;
        }
    }
    /* A field of text that has no repeats is preferred to a column that is not called id. */
    if (has_ids) {
        write_value(out, ec_text_of(has_text ? "\"key\"" : "\"id\""));
        out->found = model.data;
    }
    return end_row(out, error);
}

/* Writes a point's id as a string, so that it is never taken for a feature. */
static void write_id(writer *out, ec_json id) {
    ec_cell cell = cell_of(id, &out->scratch);
    cell.type = cell.type == EC_CELL_MISSING ? cell.type : EC_CELL_STRING;
    ec_buffer_append(&out->text, "\t", out->starts_row ? 0 : 1);
    ec_write_cell(&out->text, cell);
}

static bool write_rows(writer *out, ec_error *error) {
    const ec_json_rows *rows = out->rows;
    ec_json_cursor item = ec_json_enter(rows->items);
    ec_json_cursor ids = ec_json_enter(rows->ids);
    ec_json model = rows->names.data ? rows->names : ec_json_first(rows->items);
    bool has_ids = rows->holds_points && (item.has_keys || rows->ids.data) &&
                   !ec_json_member(model, "id").data;
    out->has_header = rows->names.data || ec_json_is_object(model) || has_ids;
    bool ok = !out->has_header || write_names(out, model, has_ids, error);
    if (rows->skips_first) {
        ec_json_next(&item);
    }
    for (size_t row = 0; ok && row < rows->max_rows && ec_json_next(&item); row++) {
        out->reader->place = item.value.data;
        if (out->text.size <= out->sought) {
            out->found = item.value.data;
        }
        ok = ec_json_is_object(model) ? write_fields(out, item.value, model, error)
                                      : write_array(out, item.value, model, error);
        if (has_ids) {
            write_id(out, ec_json_next(&ids) ? ids.value : item.key);
        }
        ok = ok && end_row(out, error);
    }
    return ok;
}

static bool write_table(writer *out, ec_error *error) {
    out->text.size = 0;
    out->starts_row = true;
    out->found = out->rows->items.data;
    return (out->rows->by_columns ? write_columns(out, error) : write_rows(out, error)) &&
           ec_buffer_ok(&out->text, error) && ec_buffer_ok(&out->scratch, error);
}

/* Returns the JSON value from which a place in the rows was written. Other places stay as they are.
 */
static const char *place_in_json(writer *out, ec_text written, const char *place) {
    ec_error ignored;
    out->sought = (uintptr_t)place - (uintptr_t)written.data;
    if (!place || out->sought > written.size) {
        return place;
    }
    write_table(out, &ignored);
    return out->found;
}

bool ec_read_json_rows(ec_reader *reader, ec_json_rows *rows, ec_rows_reader *read, void *context,
                       ec_error *error) {
    writer out = {.reader = reader, .rows = rows};
    ec_text json = reader->text;
    bool ok = write_table(&out, error);
    if (ok) {
        ec_text written = out.text.size > 0 ? ec_buffer_text(&out.text) : ec_text_of("");
        ec_weights *weights = &reader->weights;
        reader->text = written;
        reader->place = NULL;
        reader->stated_header = out.has_header ? EC_TRUE : EC_FALSE;
        ok = read(reader, context, error);
        reader->stated_header = EC_AUTO;
        reader->text = json;
        const char *place = ok ? NULL : place_in_json(&out, written, reader->place);
        weights->deferred_error_at = place_in_json(&out, written, weights->deferred_error_at);
        for (size_t i = 0; i < EC_NOTATION_COUNT; i++) {
            const char **at = &weights->notation_at[i];
            *at = i > EC_PLAIN_NUMBER ? place_in_json(&out, written, *at) : NULL;
        }
        reader->place = place;
    }
    ec_buffer_free(&out.text);
    ec_buffer_free(&out.scratch);
    return ok;
}
