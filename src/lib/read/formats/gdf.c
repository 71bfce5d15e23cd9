/* GDF, the format of GUESS that Gephi also writes: a table of nodes under nodedef>, and a table
 * of edges under edgedef>. */
#include "read/edges.h"
#include "read/format.h"
#include "read/nodes.h"
#include "read/opening.h"

enum {
    MAX_COLUMNS = 256
};

typedef struct {
    ec_text name;
    ec_text default_value; /* used where a field is empty */
} column;

typedef struct {
    ec_reader *reader;
    column columns[MAX_COLUMNS];
    size_t column_count;
    bool in_edge_table; /* the current table is that of the edges */
} parser;

#define INVALID(error, ...) EC_FAIL(error, EC_UNPARSABLE, "invalid-gdf", __VA_ARGS__)

/* Removes and returns a line's next comma-separated field, without its quotes. A quote closes
 * only before a comma or the end, so 'O'Brien' is one field. */
static ec_text take_field(ec_text *line) {
    *line = ec_text_trim(*line);
    bool is_quoted = ec_matches(*line, "'") || ec_matches(*line, "\"");
    for (size_t end = 1; is_quoted && end < line->size; end++) {
        ec_text after = ec_text_after(*line, end + 1);
        if (line->data[end] == line->data[0] && (after.size == 0 || ec_matches(after, "_,"))) {
            ec_text field = {line->data + 1, end - 1};
            ec_text_take(&after, ',');
            *line = after;
            return field;
        }
    }
    return ec_text_trim(ec_text_take(line, ','));
}

/* Reads a nodedef> or edgedef> line. Each column is a name, then perhaps a type such as DOUBLE
 * or VARCHAR(32), then perhaps a default. */
static bool read_header(parser *state, ec_text line, ec_error *error) {
    state->in_edge_table = ec_matches(line, "edgedef");
    state->reader->has_edge_list |= state->in_edge_table;
    ec_text_take(&line, '>');
    for (state->column_count = 0; line.size > 0; state->column_count++) {
        if (state->column_count == MAX_COLUMNS) {
            return INVALID(error, "A table may have %d columns.", MAX_COLUMNS);
        }
        ec_text definition = take_field(&line);
        column *this_column = &state->columns[state->column_count];
        *this_column = (column){.name = ec_text_take_word(&definition)};
        while (definition.size > 0) {
            if (ec_text_is_any_case(ec_text_take_word(&definition), "default")) {
                this_column->default_value = take_field(&definition);
            }
        }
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
static bool read_attributes(const parser *state, ec_text line, size_t first, ec_error *error) {
    ec_reader *reader = state->reader;
    bool ok = true;
    for (const column *this_column = state->columns + first;
         ok && this_column < state->columns + state->column_count; this_column++) {
        ec_text value = take_field(&line);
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
    if (ok && state->in_edge_table && take_field(&line).size > 0) {
        return INVALID(error,
                       "This edge has more fields than its header. Quote any that holds a comma.");
    }
    return ok;
}

static bool read_row(const parser *state, ec_text line, ec_error *error) {
    ec_reader *reader = state->reader;
    ec_text id = take_field(&line);
    ec_text other = state->in_edge_table ? take_field(&line) : id;
    uint32_t ends[2] = {0};
    if (state->column_count == 0 || id.size == 0 || other.size == 0) {
        return INVALID(error, "This line lacks a node's name, or comes before nodedef>.");
    }
    if (!state->in_edge_table) {
        return read_attributes(state, line, 1, error) && ec_declare_node(reader, id, ends, error);
    }
    return ec_mention_node(reader, id, &ends[0], error) &&
           ec_mention_node(reader, other, &ends[1], error) &&
           read_attributes(state, line, 2, error) && ec_add_edge(reader, ends[0], ends[1], error);
}

static bool read_gdf(ec_reader *reader, ec_error *error) {
    parser state = {.reader = reader};
    bool ok = true;
    for (ec_text rest = reader->text; ok && rest.size > 0;) {
        ec_text line = ec_text_trim(ec_text_take_line(&rest));
        reader->place = line.data;
        if (ec_matches(line, "nodedef_>") || ec_matches(line, "edgedef_>")) {
            ok = read_header(&state, line, error);
        } else if (line.size > 0 && !(state.column_count == 0 && ec_matches(line, "#"))) {
            ok = read_row(&state, line, error);
        }
    }
    return ok;
}

static bool is_gdf(ec_reader *reader) {
    return ec_opens_with(reader->text, "nodedef_>") || ec_opens_with(reader->text, "edgedef_>");
}

const ec_format ec_gdf_format = {.recognises = is_gdf, .read = read_gdf};
