/* Adjacency lists in text: a node and its neighbours on each row, perhaps after a colon, or
 * networkx's multiline form. */
#include "read/edges.h"
#include "read/format.h"
#include "read/nodes.h"
#include "read/table/cells.h"
#include "read/table/header.h"
#include "read/table/names.h"

#include <string.h>

static ec_row_cursor lines_of(const ec_reader *reader) {
    return (ec_row_cursor){.text = reader->text, .separator = ' '};
}

/* Returns the next line that is neither blank nor a comment. Its `data` is NULL after the last. */
static ec_text take_line(ec_row_cursor *cursor) {
    if (!ec_enter_row(cursor)) {
        return (ec_text){0};
    }
    size_t start = cursor->offset;
    ec_leave_row(cursor);
    return ec_text_trim((ec_text){cursor->text.data + start, cursor->offset - start});
}

/* Removes "node:" or "node ->" from a line and returns the node. Its `data` is NULL if the line has
 * neither. */
static ec_text take_marked_node(ec_text *line) {
    static const char *const marks[] = {":", "->"};
    for (size_t i = 0; i < line->size; i++) {
        for (size_t mark = 0; mark < EC_COUNT(marks); mark++) {
            size_t end = i + strlen(marks[mark]);
            if (line->data[i] == marks[mark][0] &&
                ec_text_starts_any_case(ec_text_after(*line, i), marks[mark]) &&
                (end == line->size || ec_is_space(line->data[end]))) {
                ec_text node = ec_text_trim((ec_text){line->data, i});
                *line = ec_text_trim(ec_text_after(*line, end));
                return node;
            }
        }
    }
    return (ec_text){0};
}

static bool has_marks(const ec_reader *reader) {
    ec_row_cursor cursor = ec_shortened(lines_of(reader));
    size_t rows = 0;
    for (ec_text line; rows < EC_SAMPLE_ROWS && (line = take_line(&cursor)).data; rows++) {
        ec_text node = take_marked_node(&line);
        for (size_t i = 0; i < node.size; i++) {
            node.size *= !strchr("\t,;|{\"", node.data[i]);
        }
        if (node.size == 0 || (take_marked_node(&line).data && rows == 0)) {
            return false;
        }
    }
    return rows > 1;
}

/* Whether the text is networkx's multiline form: "node 2", then two lines of "neighbour
 * {attributes}". */
static bool is_multiline(const ec_reader *reader) {
    ec_row_cursor cursor = ec_shortened(lines_of(reader));
    uint64_t count = 0;
    for (ec_text line; (line = take_line(&cursor)).data;) {
        ec_text_take_word(&line);
        line = ec_text_trim(line);
        if (count > 0 || !ec_parse_unsigned(line, UINT32_MAX, &count)) {
            return count > 0 && ec_text_starts_any_case(line, "{");
        }
    }
    return false;
}

static bool read_multiline(ec_reader *reader, ec_error *error) {
    ec_row_cursor cursor = lines_of(reader);
    uint64_t left = 0;
    uint32_t node = 0;
    bool ok = true;
    for (ec_text line; ok && (line = take_line(&cursor)).data;) {
        reader->place = line.data;
        ec_text id = ec_text_take_word(&line);
        uint32_t other = 0;
        line = ec_text_trim(line);
        if (left == 0) {
            ok = ec_endpoint_node(reader, EC_SOURCE, id, &node, error) &&
                 (ec_parse_unsigned(line, UINT32_MAX, &left) ||
                  EC_FAIL(error, EC_UNPARSABLE, "invalid-adjacency",
                          "This line should hold a node and the number of its neighbours."));
        } else {
            left--;
            ok = ec_endpoint_node(reader, EC_TARGET, id, &other, error) &&
                 (line.size == 0 || ec_read_python_attributes(reader, line, error)) &&
                 ec_add_edge(reader, node, other, error);
        }
    }
    return ok && (left == 0 ||
                  EC_FAIL(error, EC_UNPARSABLE, "invalid-adjacency",
                          "The file ends before the last node's neighbours do. Was it cut short?"));
}

/* A sheet with a header has been through R or pandas, which write NA for a blank and 2.0 for 2. */
static ec_text id_in(ec_reader *reader, ec_cell cell) {
    if (reader->reading->settled.header != EC_TRUE && cell.type != EC_CELL_MISSING) {
        return ec_cell_value(cell, &reader->scratch);
    }
    return ec_cell_is_missing(cell, false)
               ? (ec_text){0}
               : ec_cell_id(NULL, cell, &reader->scratch, reader->warnings);
}

static bool read_neighbors(ec_reader *reader, ec_cell first, ec_row_cursor *cells,
                           ec_error *error) {
    uint32_t node = 0;
    reader->place = first.text.data;
    ec_text id = id_in(reader, first);
    bool ok = ec_endpoint_node(reader, EC_SOURCE, id.data ? id : first.text, &node, error);
    for (ec_cell cell; ok && ec_next_cell(cells, &cell) &&
                       (ec_cell_is_quoted(cell) || !ec_text_is(cell.text, "#"));) {
        uint32_t other = 0;
        reader->place = cell.text.data;
        id = id_in(reader, cell);
        ok = id.size == 0 || (ec_endpoint_node(reader, EC_TARGET, id, &other, error) &&
                              ec_add_edge(reader, node, other, error));
    }
    return ok;
}

static bool read_marked(ec_reader *reader, ec_error *error) {
    ec_row_cursor cursor = lines_of(reader);
    ec_row_cursor cells = {.separator = reader->options->separator};
    if (!cells.separator) {
        cells.separator = ec_text_contains(reader->text, ",") ? ',' : ' ';
    }
    reader->reading->settled.separator = cells.separator;
    bool ok = true;
    for (ec_text line; ok && (line = take_line(&cursor)).data;) {
        reader->place = line.data;
        ec_cell node = {take_marked_node(&line)};
        bool has_brackets =
            line.size >= 2 && line.data[0] == '[' && line.data[line.size - 1] == ']';
        cells = (ec_row_cursor){{line.data + has_brackets, line.size - (has_brackets ? 2 : 0)},
                                cells.separator};
        ok = (node.text.size > 0 || EC_FAIL(error, EC_UNPARSABLE, "invalid-adjacency",
                                            "This line does not start with a node and a colon or "
                                            "an arrow, as the others do.")) &&
             read_neighbors(reader, node, &cells, error);
    }
    return ok;
}

/* Whether any of its cells is found further down, as a node's name would be. */
static bool recurs(const ec_row *first, ec_row_cursor cursor) {
    for (ec_cell cell; ec_enter_row(&cursor); ec_leave_row(&cursor)) {
        while (ec_next_cell(&cursor, &cell)) {
            for (size_t i = 0; cell.text.size > 0 && i < EC_MIN(first->count, EC_SAMPLE_ROWS);
                 i++) {
                if (ec_text_equal(first->cells[i].text, cell.text)) {
                    return true;
                }
            }
        }
    }
    return false;
}

/* Moves past a header and any title above it, and says whether there was one. */
static bool pass_header(const ec_reader *reader, ec_row_cursor *cursor) {
    ec_switch given = reader->options->header;
    ec_row_cursor after = *cursor;
    ec_row row = {0};
    for (size_t titles = 0;
         titles <= EC_MAX_TITLE_ROWS && ec_next_row(&after, &row, NULL) && row.count == 1;) {
        titles++;
    }
    if (given == EC_FALSE || row.count < 2 ||
        (given == EC_AUTO && (ec_cell_is_numeric(row.cells[1]) || recurs(&row, after)))) {
        return given == EC_TRUE && ec_next_row(cursor, &row, NULL);
    }
    if (given == EC_TRUE && recurs(&row, after)) {
        return ec_next_row(cursor, &row, NULL);
    }
    bool is_header = given == EC_TRUE || ec_is_survey_header(&row);
    if (given == EC_AUTO &&
        ec_enter_row(&(ec_row_cursor){after.text, after.separator, after.offset})) {
        ec_offer(
            ec_warn(
                reader->warnings, is_header ? "assumed-header" : "assumed-no-header",
                "Line %zu, which starts \"%.*s\", was read as %s. Say which with header=true or "
                "header=false.",
                row.line, EC_QUOTE(row.cells[0].text),
                is_header ? "a header" : "nodes, but may be a header"),
            is_header ? "header=true header=false" : "header=false header=true");
    }
    *cursor = is_header ? after : *cursor;
    return is_header;
}

static bool read_rows(ec_reader *reader, ec_error *error) {
    ec_row_cursor cursor = ec_first_row(reader);
    reader->reading->settled.separator = cursor.separator;
    reader->reading->settled.header = pass_header(reader, &cursor) ? EC_TRUE : EC_FALSE;
    bool ok = true;
    for (ec_cell node; ok && ec_enter_row(&cursor) && ec_next_cell(&cursor, &node);
         ec_leave_row(&cursor)) {
        ok = read_neighbors(reader, node, &cursor, error);
    }
    return ok;
}

/* Whether the rows have three or more different widths, and no header names the ends of edges. */
static bool is_ragged(const ec_reader *reader, ec_row_cursor cursor) {
    uint64_t widths = 0;
    ec_row row;
    for (size_t rows = 0; rows < (size_t)10 * EC_SAMPLE_ROWS && ec_next_row(&cursor, &row, NULL);
         rows++) {
        if (rows <= EC_MAX_TITLE_ROWS &&
            ec_ends_in_header(reader->options, &row).certainty >= EC_NAMES_LIKELY) {
            return false;
        }
        widths |= rows > 0 ? (uint64_t)1 << EC_MIN(row.count, 63) : 0;
    }
    return __builtin_popcountll(widths) >= 3;
}

/* Whether no node starts two rows, and most cells after the second name a node that starts one. */
static bool lists_nodes(const ec_reader *reader, ec_row_cursor top) {
    ec_builder heads = {.reservation = reader->builder->reservation};
    ec_row_cursor cursor = top;
    ec_error ignored;
    ec_cell cell;
    bool distinct = true;
    for (uint32_t row = 0, head = 0;
         distinct && ec_enter_row(&cursor) && ec_next_cell(&cursor, &cell);
         row++, ec_leave_row(&cursor)) {
        distinct = ec_builder_node(&heads, cell.text, &head, &ignored) && head == row;
    }
    size_t known = 0;
    size_t seen = 0;
    for (ec_row row; distinct && top.lines < EC_SAMPLE_ROWS && ec_next_row(&top, &row, NULL);) {
        for (size_t column = 2; column < EC_MIN(row.count, EC_MAX_CELLS); column++, seen++) {
            known += ec_builder_find(&heads, row.cells[column].text) != EC_NONE;
        }
    }
    ec_builder_free(&heads);
    return seen > 0 && 4 * known >= 3 * seen;
}

static bool is_adjacency(ec_reader *reader) {
    if (is_multiline(reader) || has_marks(reader)) {
        return true;
    }
    ec_row_cursor top = ec_first_row(reader);
    bool is_from_networkx = ec_text_contains(ec_shortened(top).text, "\n# GMT ") &&
                            ec_text_starts_any_case(reader->text, "#");
    if (is_from_networkx) {
        return true;
    }
    if (!is_ragged(reader, ec_shortened(top)) || !lists_nodes(reader, top)) {
        return false;
    }
    ec_offer(
        ec_warn(
            reader->warnings, "assumed-format",
            "Each row was read as a node and its neighbours. Say which with input_format=adjacency "
            "or input_format=edges."),
        "input_format=adjacency");
    return true;
}

static bool read_adjacency(ec_reader *reader, ec_error *error) {
    reader->has_edge_list = true;
    ec_decide_two_mode(reader, false);
    if (!(is_multiline(reader) ? read_multiline
          : has_marks(reader)  ? read_marked
                               : read_rows)(reader, error)) {
        return false;
    }
    ec_merge_reverse_edges(reader, 0);
    return true;
}

const ec_format ec_adjacency_format = {.recognises = is_adjacency,
                                       .takes = EC_TAKES_HEADER | EC_TAKES_SEPARATOR,
                                       .is_guess = true,
                                       .read = read_adjacency};
