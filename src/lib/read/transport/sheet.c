#include "read/transport/sheet.h"

#include "read/table/rows.h"
#include "read/xml.h"

#include <stdlib.h>
#include <string.h>

/* Excel's own limits. */
enum {
    MAX_ROWS = 1048576,
    MAX_COLUMNS = 16384,
    MAX_FORMATS = 1024 /* a number format with a higher id is never taken for a date */
};

/* Gathers the text of a string's runs, or of a value. */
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

/* The context is a parser, whose first member is its collector. */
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
    ec_buffer *date_styles;
    bool is_date_format[MAX_FORMATS];
    bool in_cell_styles;
} style_parser;

/* Whether a format such as dd/mm/yy shows days or years, outside its quotes and brackets. */
static bool shows_date(ec_text code) {
    char closing = '\0';
    for (size_t i = 0; i < code.size; i++) {
        char next = code.data[i];
        if (closing) {
            closing = (char)(next == closing ? '\0' : closing);
        } else if (next == '"' || next == '[') {
            closing = next == '[' ? ']' : '"';
        } else if (strchr("\\_*", next)) {
            i++;
        } else if (strchr("dDyY", next)) {
            return true;
        }
    }
    return false;
}

static bool start_style(void *context, const char *name, const char **attributes, ec_error *error) {
    style_parser *state = context;
    uint64_t format = 0;
    bool has_format =
        ec_parse_unsigned(ec_xml_attribute(attributes, "numFmtId"), MAX_FORMATS - 1, &format);
    if (strcmp(name, "numFmt") == 0 && has_format) {
        state->is_date_format[format] = shows_date(ec_xml_attribute(attributes, "formatCode"));
    } else if (strcmp(name, "cellXfs") == 0 || strcmp(name, "cellStyleXfs") == 0) {
        state->in_cell_styles = strcmp(name, "cellXfs") == 0;
    } else if (strcmp(name, "xf") == 0 && state->in_cell_styles) {
        /* These ranges are the built-in formats for dates. */
        char is_date = (char)(state->is_date_format[format] || (format >= 14 && format <= 17) ||
                              format == 22 || (format >= 27 && format <= 31) ||
                              (format >= 50 && format <= 58));
        ec_buffer_append(state->date_styles, &is_date, 1);
    }
    return ec_buffer_ok(state->date_styles, error);
}

bool ec_read_date_styles(ec_text xml, ec_buffer *date_styles, ec_error *error) {
    style_parser state = {.date_styles = date_styles};
    ec_xml_handler handler = {.context = &state, .start = start_style, .end = ec_ignore_end_tag};
    return xml.size == 0 || ec_read_xml(&(ec_reader){.text = xml}, "styleSheet", handler, error);
}

/* A cell that has a value. Rows and columns count from 1. */
typedef struct {
    uint32_t row;
    uint16_t column;
    bool is_text;
    uint32_t size;
    size_t start; /* of its text in the parser's `values` */
} placed_cell;

typedef struct {
    collector text;
    ec_sheet_context context;
    ec_buffer value;  /* of the cell that is open */
    ec_buffer plain;  /* that value without line ends */
    ec_buffer values; /* of all cells, as ec_write_cell writes them */
    ec_buffer cells; /* placed_cell: those of the file in order, then the copies for merged cells */
    size_t stated;   /* the number of cells that the file has */
    uint64_t row;    /* of the cell that is open */
    uint64_t column;
    ec_cell_type type;
    bool is_shared;
    bool has_formula;
    bool lacks_values; /* some formula has no saved value */
} sheet_parser;

#define INVALID(error, ...) EC_FAIL(error, EC_UNPARSABLE, "invalid-xlsx", __VA_ARGS__)

/* Returns the column of a reference such as AB12. */
static uint64_t column_of(ec_text reference) {
    uint64_t column = 0;
    for (size_t i = 0; i < reference.size && column <= MAX_COLUMNS && reference.data[i] >= 'A';
         i++) {
        column = 26 * column + (uint64_t)(reference.data[i] & 0x1F);
    }
    return column;
}

/* Returns the row of a reference such as AB12, or 0 if it has none. */
static uint64_t row_of(ec_text reference) {
    uint64_t row = 0;
    while (reference.size > 0 && !ec_is_digit(reference.data[0])) {
        reference = ec_text_after(reference, 1);
    }
    return ec_parse_unsigned(reference, MAX_ROWS, &row) ? row : 0;
}

static int by_place(const void *left, const void *right) {
    const placed_cell *first = left;
    const placed_cell *second = right;
    if (first->row != second->row) {
        return first->row < second->row ? -1 : 1;
    }
    return (first->column > second->column) - (first->column < second->column);
}

static placed_cell *cells_of(const sheet_parser *state) {
    return (placed_cell *)(void *)state->cells.data;
}

/* Returns the file's cell at this place, or NULL. */
static const placed_cell *find_cell(const sheet_parser *state, uint64_t row, uint64_t column) {
    placed_cell key = {.row = (uint32_t)row, .column = (uint16_t)column};
    return state->stated > 0 ? bsearch(&key, cells_of(state), state->stated, sizeof key, by_place)
                             : NULL;
}

/* Copies the first cell of a range such as A2:A4 to the others. Text is not copied to the right,
 * because it is then a title over several columns. */
static bool merge_cells(sheet_parser *state, ec_text range, ec_error *error) {
    ec_text first = ec_text_take(&range, ':');
    const placed_cell *found = find_cell(state, row_of(first), column_of(first));
    if (!found) {
        return true;
    }
    placed_cell origin = *found;
    placed_cell copy = origin;
    uint64_t last_row = row_of(range);
    uint64_t last_column = origin.is_text ? origin.column : EC_MIN(column_of(range), MAX_COLUMNS);
    for (; copy.row <= last_row; copy.row++) {
        for (copy.column = origin.column; copy.column <= last_column; copy.column++) {
            if (!ec_allowance_spend(state->context.allowance, sizeof copy + copy.size, error)) {
                return false;
            }
            ec_buffer_append(&state->cells, &copy,
                             find_cell(state, copy.row, copy.column) ? 0 : sizeof copy);
        }
    }
    return ec_buffer_ok(&state->cells, error);
}

/* Returns the type of a cell, from the attributes of its element. */
static ec_cell_type type_of(const sheet_parser *state, const char **attributes) {
    ec_text type = ec_xml_attribute(attributes, "t");
    ec_text styles = state->context.date_styles;
    uint64_t style = 0;
    if (!type.data || ec_text_is(type, "n")) {
        bool is_date = ec_parse_unsigned(ec_xml_attribute(attributes, "s"), UINT32_MAX, &style) &&
                       style < styles.size && styles.data[style];
        return is_date ? EC_CELL_DATE : EC_CELL_NUMBER;
    }
    if (ec_text_is(type, "e")) {
        return EC_CELL_MISSING;
    }
    return ec_text_is(type, "b") ? EC_CELL_BOOLEAN : EC_CELL_BARE;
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
        state->type = type_of(state, attributes);
        state->has_formula = false;
        state->value.size = 0;
    } else if (strcmp(name, "mergeCell") == 0) {
        return merge_cells(state, ec_xml_attribute(attributes, "ref"), error);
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

/* Appends a value to state->values. Tabs and line ends within it become spaces. A whole number
 * needs no mark of its type, and text needs quotes only if it starts like a comment, a quote or
 * JSON. */
static void write_value(sheet_parser *state, ec_text value, ec_buffer *plain) {
    uint64_t whole = 0;
    for (size_t i = 0; i < value.size; i++) {
        if (value.data[i] == '_' && ec_text_starts_any_case(ec_text_after(value, i), "_x000D_")) {
            i += strlen("x000D_");
        } else {
            repeat(plain, (char)(ec_is_space(value.data[i]) ? ' ' : value.data[i]), 1);
        }
    }
    ec_cell cell = {.text = ec_buffer_text(plain), .type = state->type};
    if (cell.type == EC_CELL_NUMBER && ec_parse_unsigned(value, UINT64_MAX, &whole)) {
        cell.type = EC_CELL_BARE;
    } else if (cell.type == EC_CELL_BARE && strchr("\"#%{[", value.data[0])) {
        cell.type = EC_CELL_QUOTED;
    }
    ec_write_cell(&state->values, cell);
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
    state->lacks_values |= state->has_formula &&
                           (state->type == EC_CELL_NUMBER || state->type == EC_CELL_DATE) &&
                           text.size == 0;
    if (text.size == 0) {
        return ec_buffer_ok(&state->value, error);
    }
    placed_cell cell = {.row = (uint32_t)state->row,
                        .column = (uint16_t)state->column,
                        .is_text = state->type == EC_CELL_BARE,
                        .start = state->values.size};
    if (cell.row == 0 || cell.column == 0 || state->cells.size != state->stated * sizeof cell ||
        (state->stated > 0 && by_place(&cells_of(state)[state->stated - 1], &cell) >= 0)) {
        return INVALID(error, "The cells of row %llu are out of order. Save the workbook again.",
                       (unsigned long long)state->row);
    }
    if (!ec_allowance_spend(state->context.allowance, text.size, error)) {
        return false;
    }
    state->plain.size = 0;
    write_value(state, text, &state->plain);
    cell.size = (uint32_t)(state->values.size - cell.start);
    ec_buffer_append(&state->cells, &cell, sizeof cell);
    state->stated += !state->cells.failed;
    return ec_buffer_ok(&state->cells, error) && ec_buffer_ok(&state->values, error) &&
           ec_buffer_ok(&state->plain, error) && ec_buffer_ok(&state->value, error);
}

/* Writes the cells as rows. It drops the empty columns at the left, and fills each row up to the
 * same width, since a matrix may end in blanks. */
static bool write_rows(const sheet_parser *state, ec_buffer *text, ec_error *error) {
    placed_cell *cells = cells_of(state);
    size_t count = state->cells.size / sizeof *cells;
    size_t leftmost = MAX_COLUMNS;
    size_t rightmost = 0;
    if (count > state->stated) {
        qsort(cells, count, sizeof *cells, by_place);
    }
    for (size_t i = 0; i < count; i++) {
        leftmost = EC_MIN(leftmost, cells[i].column);
        rightmost = EC_MAX(rightmost, cells[i].column);
    }
    for (size_t i = 0, line = 1; i < count; line++) {
        size_t row = cells[i].row;
        if (!ec_allowance_spend(state->context.allowance, row - line + rightmost, error)) {
            return false;
        }
        repeat(text, '\n', row - line);
        line = row;
        size_t column = leftmost;
        for (; i < count && cells[i].row == row; i++) {
            repeat(text, '\t', cells[i].column - column);
            column = cells[i].column;
            if (i == 0 || by_place(&cells[i - 1], &cells[i]) != 0) {
                ec_buffer_append(text, state->values.data + cells[i].start, cells[i].size);
            }
        }
        repeat(text, '\t', rightmost - column);
        repeat(text, '\n', 1);
    }
    return ec_buffer_ok(text, error);
}

bool ec_sheet_as_text(ec_text xml, ec_sheet_context context, ec_buffer *text, ec_error *error) {
    /* The allowance counts the text that results. The cells are a second copy until then. */
    ec_buffer_budget budget = {.reservation = context.allowance->reservation};
    sheet_parser state = {.context = context, .values.budget = &budget, .cells.budget = &budget};
    state.text.out = &state.value;
    ec_xml_handler handler = {
        .context = &state, .start = start_cell, .end = end_cell, .text = collect};
    bool ok = ec_read_xml(&(ec_reader){.text = xml}, "worksheet", handler, error) &&
              write_rows(&state, text, error);
    if (state.lacks_values) {
        ec_warn(context.warnings, "unsaved-formula",
                "Some formulas have no saved value, and were read as empty cells. Open the "
                "workbook in a spreadsheet, and save it.");
    }
    ec_buffer_free(&state.value);
    ec_buffer_free(&state.plain);
    ec_buffer_free(&state.values);
    ec_buffer_free(&state.cells);
    return ok;
}
