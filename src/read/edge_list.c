/* Reads the rows of a CSV, TSV or space-separated edge list. */
#include "read/table.h"

#include <ctype.h>
#include <string.h>

typedef struct {
    ec_reader *reader;
    ec_table table;
    ec_buffer scratch;
    bool saw_comma;      /* as a decimal mark */
    const char *grouped; /* a weight such as 1.234, which beside decimal commas may mean 1234 */
} parser;

/* A data frame turns a column of whole numbers into floats, and writes 9 as 9.0. */
static ec_text without_point_zero(const parser *state, ec_text id) {
    uint64_t number = 0;
    ec_text rest = id;
    ec_text whole = ec_text_take(&rest, '.');
    if (!ec_text_is(rest, "0") || !ec_parse_unsigned(whole, UINT64_MAX, &number)) {
        return id;
    }
    ec_warn(state->reader->warnings, "numeric-ids",
            "Ids such as %.*s were read as whole numbers. Quote them to keep them as they are.",
            EC_QUOTE(id));
    return whole;
}

static bool read_end(parser *state, const ec_row *row, size_t column, uint32_t *node,
                     ec_error *error) {
    ec_cell cell = ec_cell_at(row, column);
    ec_text id = ec_cell_value(cell, &state->scratch);
    if (id.size == 0) {
        ec_error_set(error, row->count < 2 ? EC_UNPARSABLE : EC_INVALID, "invalid-edge",
                     "Line %zu has no %s. Each row needs two ids, with the same separator "
                     "throughout; start any other line with #.",
                     row->line, column == state->table.source ? "source" : "target");
    } else if (ec_builder_node(state->reader->builder,
                               cell.quoted ? id : without_point_zero(state, id), node, error)) {
        return true;
    }
    return ec_blame(state->reader, cell.text.data, error);
}

/* Finds a value in attributes such as {'weight': 2.5}. Empty if it is not there. */
static ec_text find_attribute(ec_text attributes, const char *name) {
    ec_text rest = ec_text_after(attributes, 1);
    while (rest.size > 0) {
        ec_text value = ec_text_take(&rest, ',');
        ec_text key = ec_text_trim(ec_text_take(&value, ':'));
        if (key.size > 2 && ec_text_is_any_case((ec_text){key.data + 1, key.size - 2}, name)) {
            return ec_text_trim(ec_text_take(&value, '}'));
        }
    }
    return rest;
}

static ec_text weight_text(const parser *state, const ec_row *row) {
    ec_text text = ec_cell_at(row, state->table.weight).text;
    const char *name = state->reader->options->weight;
    if (state->table.header.count > 0) {
        return text;
    }
    if (ec_text_starts_any_case(text, "{")) {
        ec_text found = find_attribute(text, name[0] ? name : "weight");
        if (found.size == 0 && !name[0] && (found = find_attribute(text, "value")).size > 0) {
            state->reader->weight_used = "value";
        }
        return found;
    }
    return !name[0] || strcmp(name, "weight") == 0 ? text : (ec_text){text.data, 0};
}

/* Whether a mark stands where a thousands separator could, as in 1,234. */
static bool may_group(ec_text number, const char *mark) {
    size_t before = (size_t)(mark - number.data);
    return before >= 1 && before <= 3 && number.size == before + 4 && number.data[0] != '0';
}

static bool read_weight(parser *state, const ec_row *row, double *weight, ec_error *error) {
    ec_text text = weight_text(state, row);
    if (text.size == 0 || ec_text_is_any_case(text, "null") || ec_text_is(text, "None")) {
        return true;
    }
    state->reader->weighted_edges++;
    char copy[64];
    ec_text number = text;
    const char *comma = memchr(text.data, ',', text.size);
    const char *point = memchr(text.data, '.', text.size);
    if (comma && !point && text.size <= sizeof copy) {
        number.data = memcpy(copy, text.data, text.size);
        copy[comma - text.data] = '.';
        state->saw_comma = true;
        if (may_group(text, comma)) {
            ec_warn(state->reader->warnings, "decimal-comma",
                    "Line %zu: the comma in \"%.*s\" was read as a decimal mark. If it separates "
                    "thousands, remove it.",
                    row->line, EC_QUOTE(text));
        }
    } else if (point && may_group(text, point)) {
        state->grouped = text.data;
    }
    return ec_parse_weight(number, "Line", row->line, weight, error) ||
           ec_blame(state->reader, text.data, error);
}

static bool check_row(const parser *state, const ec_row *row, ec_error *error) {
    if (row->bad_quote) {
        ec_error_set(error, EC_UNPARSABLE, "invalid-quote",
                     "Line %zu has a quote that is not closed where its cell ends. Write a quote "
                     "within quotes twice.",
                     row->line);
        return ec_blame(state->reader, row->bad_quote, error);
    }
    if (row->count > state->table.width) {
        ec_error_set(error, EC_UNPARSABLE, "too-many-columns",
                     "Line %zu has %zu cells, but the table has %zu columns. List one edge a row, "
                     "and quote any id or decimal number that holds the separator.",
                     row->line, row->count, state->table.width);
        return ec_blame(state->reader, ec_cell_at(row, state->table.width).text.data, error);
    }
    return true;
}

static bool repeats_header(const ec_table *table, const ec_row *row) {
    const ec_row *header = &table->header;
    return header->count > 0 &&
           ec_text_equal(ec_cell_at(row, table->source).text, header->cells[table->source].text) &&
           ec_text_equal(ec_cell_at(row, table->target).text, header->cells[table->target].text);
}

static bool read_rows(parser *state, ec_error *error) {
    ec_reader *reader = state->reader;
    const ec_table *table = &state->table;
    ec_row_cursor cursor = table->data;
    size_t dubious_comment = 0;
    for (ec_row row; ec_next_row(&cursor, &row, &dubious_comment);) {
        if (repeats_header(table, &row)) {
            ec_warn(reader->warnings, "repeated-header",
                    "Line %zu repeats the header, and was skipped.", row.line);
            continue;
        }
        ec_edge edge = {.weight = 1};
        if (!check_row(state, &row, error) ||
            !read_end(state, &row, table->source, &edge.source, error) ||
            !read_end(state, &row, table->target, &edge.target, error) ||
            !read_weight(state, &row, &edge.weight, error) ||
            !ec_builder_edge(reader->builder, edge, error)) {
            return false;
        }
        if (ec_text_is_any_case(ec_cell_at(&row, table->type).text, "directed")) {
            ec_warn(reader->warnings, "directed",
                    "Line %zu is a directed edge. All were read as undirected.", row.line);
        }
    }
    if (dubious_comment > 0) {
        ec_warn(reader->warnings, "skipped-comment",
                "Line %zu was skipped as a comment. If it is an edge whose id starts with # or %%, "
                "put the id in quotes.",
                dubious_comment);
    }
    if (state->saw_comma && state->grouped) {
        ec_error_set(
            error, EC_INVALID, "invalid-weight",
            "Some weights have a decimal comma, and this one has a point that may separate "
            "thousands. Use one decimal mark, and no other.");
        return ec_blame(reader, state->grouped, error);
    }
    return true;
}

/* With no node list to check against, a slip in typing would quietly make a new node. */
static bool warn_of_similar_ids(const ec_reader *reader, ec_error *error) {
    ec_builder seen = {.reservation = reader->builder->reservation};
    bool ok = true;
    for (uint32_t node = 0; ok && node < reader->builder->node_count; node++) {
        ec_text id = ec_builder_node_id(reader->builder, node);
        char folded[EC_MAX_ID_SIZE];
        bool has_letter = false;
        for (size_t i = 0; i < id.size; i++) {
            folded[i] = (char)tolower((unsigned char)id.data[i]);
            has_letter |= isalpha((unsigned char)id.data[i]) != 0;
        }
        uint32_t known = seen.node_count;
        uint32_t number = known;
        ec_text key = ec_text_trim((ec_text){folded, id.size - (id.data[id.size - 1] == '.')});
        ok = !has_letter || ec_builder_node(&seen, key, &number, error);
        if (number < known) {
            ec_warn(reader->warnings, "similar-ids",
                    "\"%.*s\" differs from another id only in letter case, padding or a closing "
                    "point. They are "
                    "two nodes; spell them alike if they are one.",
                    EC_QUOTE(id));
            break;
        }
    }
    ec_builder_free(&seen);
    return ok;
}

static void warn_of_doubts(const parser *state) {
    const ec_reader *reader = state->reader;
    const ec_builder *builder = reader->builder;
    if (ec_text_starts_any_case(reader->text, "# Directed")) {
        ec_warn_of_direction(reader);
    }
    /* A first row of words that no other edge touches may be a header that was not recognised. */
    const ec_edge *edges = (const void *)builder->edges.data;
    bool apart = state->table.header.count == 0 && builder->edge_count > 3 && edges[0].target == 1;
    for (uint32_t i = 1; apart && i < builder->edge_count; i++) {
        apart = edges[i].source > 1 && edges[i].target > 1;
    }
    if (apart && !ec_is_digit(ec_builder_node_id(builder, 0).data[0])) {
        ec_warn(reader->warnings, "assumed-no-header",
                "The first row was read as an edge from \"%.*s\". If it is a header, name the "
                "columns source and target.",
                EC_QUOTE(ec_builder_node_id(builder, 0)));
    }
}

bool ec_read_edge_list(ec_reader *reader, ec_error *error) {
    parser state = {.reader = reader};
    bool ok = ec_find_table(reader, &state.table, error) && read_rows(&state, error) &&
              warn_of_similar_ids(reader, error);
    if (ok) {
        warn_of_doubts(&state);
    }
    ok = ec_buffer_ok(&state.scratch, error) && ok;
    ec_buffer_free(&state.scratch);
    return ok;
}
