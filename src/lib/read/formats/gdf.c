/* GDF, the format of GUESS that Gephi also writes: a table of nodes under nodedef>, and a table
 * of edges under edgedef>. */
#include "read/edges.h"
#include "read/format.h"
#include "read/nodes.h"
#include "read/opening.h"
#include "read/vocabulary.h"

#include <ctype.h>
#include <string.h>

enum {
    MAX_COLUMNS = 256
};

typedef struct {
    ec_text name;
    ec_text default_value; /* used where a field is empty */
} column;

typedef struct {
    ec_reader *reader;
    ec_text rest; /* the text that is not read yet */
    column columns[MAX_COLUMNS];
    size_t column_count;
    bool in_edge_table; /* the current table is that of the edges */
} parser;

#define INVALID(error, ...) EC_FAIL(error, EC_UNPARSABLE, "invalid-gdf", __VA_ARGS__)

static bool is_line_end(char next) {
    return next == '\n' || next == '\r';
}

static bool is_quote(char next) {
    return next == '"' || next == '\'';
}

static bool is_header(ec_text text) {
    return ec_matches(text, "nodedef_>") || ec_matches(text, "edgedef_>");
}

static ec_text after_padding(ec_text text) {
    while (text.size > 0 && (text.data[0] == ' ' || text.data[0] == '\t')) {
        text = ec_text_after(text, 1);
    }
    return text;
}

static bool ends_field(ec_text text) {
    return text.size == 0 || text.data[0] == ',' || is_line_end(text.data[0]);
}

/* Returns the offset of the quote that closes the one that starts the text, or 0 if there is
 * none. Gephi escapes neither quotes nor line breaks. So a quote closes only at the end of a field,
 * as in 'O'Brien', and by preference not where it pairs with an inner one. A stray quote must not
 * swallow the rows below, so the search there ends where another quoted field opens. */
static size_t closing_quote(ec_text text, bool may_span_lines) {
    char quote = text.data[0];
    size_t first = 0;
    bool is_inner_open = false;
    bool is_below = false;
    char previous = quote; /* the last character that is not a space */
    for (size_t i = 1; i < text.size; i++) {
        char next = text.data[i];
        if (is_line_end(next)) {
            is_below = true;
            if (!may_span_lines || is_header(after_padding(ec_text_after(text, i + 1)))) {
                break;
            }
        } else if (next == quote) {
            bool can_close = ends_field(after_padding(ec_text_after(text, i + 1)));
            if (can_close && !is_inner_open) {
                return i;
            }
            if (!can_close && previous == ',' && (first || (is_below && text.data[i - 1] == ','))) {
                break;
            }
            first = can_close && !first ? i : first;
            is_inner_open = quote == '"' && !is_inner_open;
        }
        if (next != ' ') {
            previous = next;
        }
    }
    return first;
}

/* Removes and returns a row's next comma-separated field, without its quotes. The row's line end
 * stays, and further fields are empty. */
static ec_text take_field(ec_text *rest, bool may_span_lines) {
    ec_text text = after_padding(*rest);
    size_t close =
        text.size > 0 && is_quote(text.data[0]) ? closing_quote(text, may_span_lines) : 0;
    size_t end = close;
    while (!ends_field(ec_text_after(text, end))) {
        end++;
    }
    *rest = ec_text_after(text, end < text.size && text.data[end] == ',' ? end + 1 : end);
    return close ? (ec_text){text.data + 1, close - 1} : ec_text_trim((ec_text){text.data, end});
}

static ec_text unquoted(ec_text text) {
    text = ec_text_trim(text);
    if (text.size >= 2 && is_quote(text.data[0]) && text.data[text.size - 1] == text.data[0]) {
        return (ec_text){text.data + 1, text.size - 2};
    }
    return text;
}

/* Removes and returns a header's next column, which ends at a comma outside quotes and brackets. */
static ec_text take_definition(ec_text *line) {
    size_t end = 0;
    for (; end < line->size && line->data[end] != ','; end++) {
        char next = line->data[end];
        if (next == '(' || (is_quote(next) && (end == 0 || line->data[end - 1] == ' '))) {
            size_t reach = EC_MIN(line->size - end - 1, EC_NAME_SIZE);
            const char *close = memchr(line->data + end + 1, next == '(' ? ')' : next, reach);
            end = close ? (size_t)(close - line->data) : end;
        }
    }
    ec_text definition = {line->data, end};
    *line = ec_text_after(*line, EC_MIN(end + 1, line->size));
    return unquoted(definition);
}

static bool is_type(ec_text word) {
    return ec_name_is_one_of(ec_text_take(&word, '('),
                             " varchar char text string boolean bool tinyint smallint int integer "
                             "bigint long float double real decimal numeric number ");
}

static bool is_in_capitals(ec_text word) {
    size_t size = 0;
    while (size < word.size && !islower((unsigned char)word.data[size])) {
        size++;
    }
    return size == word.size && isupper((unsigned char)word.data[0]);
}

/* Parses a title, which may have spaces, then perhaps a type such as DOUBLE or VARCHAR(32), then
 * perhaps a default. A word in capitals stands for the type if no known one is there. */
static column parse_column(ec_text definition) {
    column found = {.name = definition};
    const char *type = NULL;
    bool is_known = false;
    ec_text_take_word(&definition);
    for (ec_text word; (word = ec_text_take_word(&definition)).size > 0;) {
        ec_text ahead = definition;
        if (ec_text_is_any_case(word, "default") &&
            (is_known || !is_type(ec_text_take_word(&ahead)))) {
            found.default_value = unquoted(definition);
            type = type ? type : word.data;
            break;
        }
        if (is_type(word) || (!is_known && is_in_capitals(word))) {
            type = word.data;
            is_known = is_type(word);
        }
    }
    found.name.size = type ? (size_t)(type - found.name.data) : found.name.size;
    found.name = unquoted(found.name);
    return found;
}

/* Reads a nodedef> or edgedef> line. */
static bool read_header(parser *state, ec_text line, ec_error *error) {
    state->in_edge_table = ec_matches(line, "edgedef");
    state->reader->has_edge_list |= state->in_edge_table;
    ec_text_take(&line, '>');
    for (state->column_count = 0; line.size > 0; state->column_count++) {
        if (state->column_count == MAX_COLUMNS) {
            return INVALID(error, "A table may have %d columns.", MAX_COLUMNS);
        }
        state->columns[state->column_count] = parse_column(ec_text_trim(take_definition(&line)));
    }
    if (state->column_count >= (state->in_edge_table ? 2 : 1)) {
        return true;
    }
    return INVALID(error, "This header must name a node, or the two ends of an edge.");
}

static bool is_true(ec_text value) {
    return ec_text_is_any_case(value, "true") || ec_text_is(value, "1");
}

/* Reads the rest of a row, from column `first` on, as attributes of the next node or edge. */
static bool read_attributes(parser *state, size_t first, ec_error *error) {
    ec_reader *reader = state->reader;
    bool ok = true;
    for (const column *this_column = state->columns + first;
         ok && this_column < state->columns + state->column_count; this_column++) {
        ec_text value = take_field(&state->rest, true);
        value = value.size > 0 ? value : this_column->default_value;
        if (!state->in_edge_table) {
            ec_node_attribute(reader, this_column->name, value);
        } else if (!ec_text_is_any_case(this_column->name, "directed")) {
            ok = ec_edge_attribute(reader, this_column->name, value, error);
        } else if (is_true(value)) {
            ec_warn_of_direction(reader);
        } else if (value.size > 0) {
            ec_mark_next_edge(reader, EC_BOTH_WAYS);
        }
    }
    /* A comma too many would shift an edge's weight. */
    if (ok && state->in_edge_table && take_field(&state->rest, false).size > 0) {
        return INVALID(error,
                       "This edge has more fields than its header. Quote any that holds a comma.");
    }
    return ok;
}

static bool read_row(parser *state, ec_error *error) {
    ec_reader *reader = state->reader;
    ec_text id = take_field(&state->rest, false);
    ec_text other = state->in_edge_table ? take_field(&state->rest, false) : id;
    uint32_t ends[2] = {0};
    if (state->column_count == 0 || id.size == 0 || other.size == 0) {
        return INVALID(error, "This line lacks a node's name, or comes before nodedef>.");
    }
    if (!state->in_edge_table) {
        return read_attributes(state, 1, error) && ec_declare_node(reader, id, ends, error);
    }
    return ec_mention_node(reader, id, &ends[0], error) &&
           ec_mention_node(reader, other, &ends[1], error) && read_attributes(state, 2, error) &&
           ec_add_edge(reader, ends[0], ends[1], error);
}

static bool read_gdf(ec_reader *reader, ec_error *error) {
    parser state = {.reader = reader, .rest = reader->text};
    bool ok = true;
    while (ok && (state.rest = ec_text_trim(state.rest)).size > 0) {
        reader->place = state.rest.data;
        if (is_header(state.rest)) {
            ok = read_header(&state, ec_text_trim(ec_text_take_line(&state.rest)), error);
            continue;
        }
        if (state.column_count > 0 || !ec_matches(state.rest, "#")) {
            ok = read_row(&state, error);
        }
        ec_text_take_line(&state.rest);
    }
    return ok;
}

static bool is_gdf(ec_reader *reader) {
    return ec_opens_with(reader->text, "nodedef_>") || ec_opens_with(reader->text, "edgedef_>");
}

const ec_format ec_gdf_format = {.recognises = is_gdf, .read = read_gdf};
