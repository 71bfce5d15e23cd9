#include "read/transport/sheet.h"

#include "read/xml.h"

#include <string.h>

/* Excel's own. */
enum {
    MAX_ROWS = 1048576,
    MAX_COLUMNS = 16384
};

/* The text of a string's runs, or of a value. */
typedef struct {
    ec_buffer *out;
    bool is_open;
    bool is_phonetic; /* a guide to reading, and no part of the text */
} collector;

static void open_tag(collector *text, const char *name) {
    text->is_phonetic |= strcmp(name, "rPh") == 0;
    text->is_open = !text->is_phonetic && (strcmp(name, "t") == 0 || strcmp(name, "v") == 0);
}

static void close_tag(collector *text, const char *name) {
    text->is_phonetic &= strcmp(name, "rPh") != 0;
    text->is_open = false;
}

/* Each parser begins with its collector. */
static void collect(void *context, ec_text piece) {
    collector *text = context;
    if (text->is_open) {
        ec_buffer_append(text->out, piece.data, piece.size);
    }
}

typedef struct {
    collector text;
    ec_shared_strings *strings;
} string_parser;

static bool start_string(void *context, const char *name, const char **attributes,
                         ec_error *error) {
    (void)attributes;
    (void)error;
    open_tag(context, name);
    return true;
}

static bool end_string(void *context, const char *name, ec_text text, ec_error *error) {
    (void)text;
    string_parser *state = context;
    close_tag(&state->text, name);
    if (strcmp(name, "si") == 0) {
        ec_buffer_append(&state->strings->ends, &state->strings->bytes.size, sizeof(size_t));
    }
    return ec_buffer_ok(&state->strings->ends, error) &&
           ec_buffer_ok(&state->strings->bytes, error);
}

bool ec_read_shared_strings(ec_text xml, ec_shared_strings *strings, ec_error *error) {
    string_parser state = {.text.out = &strings->bytes, .strings = strings};
    ec_xml_handler handler = {
        .context = &state, .start = start_string, .end = end_string, .text = collect};
    return xml.size == 0 || ec_read_xml(&(ec_reader){.text = xml}, "sst", handler, error);
}

typedef struct {
    collector text;
    ec_sheet_context context;
    ec_buffer value;
    ec_buffer rows; /* with a tab before each cell but the first, and none at the end */
    uint64_t row;   /* from 1, like the next; of the cell that is open */
    uint64_t column;
    uint64_t line; /* where the text stands, like the next */
    uint64_t written;
    uint64_t leftmost; /* that holds a value, like the next */
    uint64_t rightmost;
    bool is_shared;
    bool is_number;
    bool has_formula;
    bool lacks_values; /* of some formulas */
} sheet_parser;

#define INVALID(error, ...) EC_FAIL(error, EC_UNPARSABLE, "invalid-xlsx", __VA_ARGS__)

static uint64_t column_of(ec_text reference) {
    uint64_t column = 0;
    for (size_t i = 0; i < reference.size && column <= MAX_COLUMNS && reference.data[i] >= 'A';
         i++) {
        column = 26 * column + (uint64_t)(reference.data[i] & 0x1F);
    }
    return column;
}

static bool start_cell(void *context, const char *name, const char **attributes, ec_error *error) {
    sheet_parser *state = context;
    open_tag(&state->text, name);
    state->has_formula |= strcmp(name, "f") == 0;
    if (strcmp(name, "row") == 0) {
        ec_text reference = ec_xml_attribute(attributes, "r");
        state->row++;
        state->column = 0;
        if (reference.data && !ec_parse_unsigned(reference, MAX_ROWS, &state->row)) {
            state->row = UINT64_MAX;
        }
    } else if (strcmp(name, "c") == 0) {
        ec_text reference = ec_xml_attribute(attributes, "r");
        ec_text type = ec_xml_attribute(attributes, "t");
        state->column = reference.data ? column_of(reference) : state->column + 1;
        state->is_shared = ec_text_is(type, "s");
        state->is_number = !type.data || ec_text_is(type, "n");
        state->has_formula = false;
        state->value.size = 0;
    }
    return (state->row <= MAX_ROWS && state->column <= MAX_COLUMNS) ||
           EC_FAIL(error, EC_TOO_LARGE, "sheet-too-large",
                   "The limit for a sheet is %d rows and %d columns.", MAX_ROWS, MAX_COLUMNS);
}

static bool look_up(const ec_shared_strings *strings, ec_text *value, ec_error *error) {
    const size_t *ends = (const void *)strings->ends.data;
    uint64_t place = 0;
    if (!ec_parse_unsigned(*value, UINT32_MAX, &place) ||
        place >= strings->ends.size / sizeof *ends) {
        return INVALID(error, "A cell refers to a string that the workbook lacks. Save it again.");
    }
    size_t start = place > 0 ? ends[place - 1] : 0;
    *value = ec_text_after((ec_text){strings->bytes.data, ends[place]}, start);
    return true;
}

static void repeat(ec_buffer *out, char mark, size_t count) {
    char *room = ec_buffer_reserve(out, count);
    if (room) {
        memset(room, mark, count);
        out->size += count;
    }
}

/* Tabs and line ends within it become spaces. */
static void write_value(ec_text value, ec_buffer *out) {
    bool is_quoted = strchr("\"#%{[", value.data[0]) != NULL;
    repeat(out, '"', is_quoted ? 1 : 0);
    for (size_t i = 0; i < value.size; i++) {
        if (value.data[i] == '_' && ec_text_starts_any_case(ec_text_after(value, i), "_x000D_")) {
            i += strlen("x000D_");
        } else {
            repeat(out, (char)(ec_is_space(value.data[i]) ? ' ' : value.data[i]),
                   is_quoted && value.data[i] == '"' ? 2 : 1);
        }
    }
    repeat(out, '"', is_quoted ? 1 : 0);
}

static bool end_cell(void *context, const char *name, ec_text text, ec_error *error) {
    sheet_parser *state = context;
    close_tag(&state->text, name);
    if (strcmp(name, "c") != 0) {
        return true;
    }
    text = ec_text_trim(ec_buffer_text(&state->value));
    if (state->is_shared && text.size > 0 && !look_up(state->context.strings, &text, error)) {
        return false;
    }
    text = ec_text_trim(text);
    state->lacks_values |= state->has_formula && state->is_number && text.size == 0;
    if (text.size == 0) {
        return ec_buffer_ok(&state->value, error);
    }
    bool is_in_order =
        state->row > state->line || (state->row == state->line && state->column > state->written);
    if (!is_in_order || state->column == 0) {
        return INVALID(error, "The cells of row %llu are out of order. Save the workbook again.",
                       (unsigned long long)state->row);
    }
    size_t lines = state->row - EC_MAX(state->line, 1);
    size_t tabs = state->column - (state->row > state->line ? 1 : state->written);
    if (!ec_allowance_spend(state->context.allowance, lines + tabs + text.size, error)) {
        return false;
    }
    repeat(&state->rows, '\n', lines);
    repeat(&state->rows, '\t', tabs);
    write_value(text, &state->rows);
    state->line = state->row;
    state->written = state->column;
    state->leftmost = EC_MIN(state->leftmost, state->column);
    state->rightmost = EC_MAX(state->rightmost, state->column);
    return ec_buffer_ok(&state->rows, error) && ec_buffer_ok(&state->value, error);
}

/* Drops the empty columns at the left, and fills each row up, since a matrix may end in blanks. */
static bool square_off(const sheet_parser *state, ec_buffer *text, ec_error *error) {
    bool ok = true;
    for (ec_text rest = ec_buffer_text(&state->rows); ok && rest.size > 0;) {
        ec_text line = ec_text_take_line(&rest);
        size_t missing = line.size > 0 ? state->rightmost - 1 : 0;
        for (size_t i = 0; i < line.size; i++) {
            missing -= line.data[i] == '\t' ? 1 : 0;
        }
        ok = ec_allowance_spend(state->context.allowance, missing, error);
        line = ec_text_after(line, line.size > 0 ? state->leftmost - 1 : 0);
        ec_buffer_append(text, line.data, line.size);
        repeat(text, '\t', ok ? missing : 0);
        repeat(text, '\n', 1);
    }
    return ok && ec_buffer_ok(text, error);
}

bool ec_sheet_as_text(ec_text xml, ec_sheet_context context, ec_buffer *text, ec_error *error) {
    sheet_parser state = {.context = context, .leftmost = MAX_COLUMNS};
    state.text.out = &state.value;
    ec_xml_handler handler = {
        .context = &state, .start = start_cell, .end = end_cell, .text = collect};
    bool ok = ec_read_xml(&(ec_reader){.text = xml}, "worksheet", handler, error) &&
              square_off(&state, text, error);
    if (state.lacks_values) {
        ec_warn(context.warnings, "unsaved-formula",
                "Some formulas have no saved value, and were read as empty cells. Open the "
                "workbook in a spreadsheet, and save it.");
    }
    ec_buffer_free(&state.value);
    ec_buffer_free(&state.rows);
    return ok;
}
