/* Matrix Market, sparse or dense. A matrix that is not square is two-mode. */
#include "read/edges.h"
#include "read/foreign.h"
#include "read/format.h"
#include "read/formats/numbered.h"
#include "read/nodes.h"
#include "read/opening.h"

typedef struct {
    ec_reader *reader;
    bool is_dense;
    bool is_triangle;    /* the matrix is symmetric or skew-symmetric, so one triangle is stored */
    bool lacks_diagonal; /* the matrix is skew-symmetric */
    bool is_pattern;     /* its entries have no value */
    uint64_t rows;
    uint64_t columns;
    uint64_t entries;
    uint32_t first_column; /* the node of the first column */
    uint32_t row;          /* the row of a dense matrix's next entry */
    uint32_t column;       /* the column of that entry */
} parser;

#define INVALID(reader, at, error, ...)                                                            \
    EC_FAIL_AT(reader, at, error, EC_UNPARSABLE, "invalid-mtx", __VA_ARGS__)

/* Reads the keywords of the first line, %%MatrixMarket. Without any, the matrix is sparse and
 * general. Fails for complex numbers. */
static bool read_banner(parser *state, ec_error *error) {
    ec_text text = ec_text_trim(state->reader->text);
    ec_text banner = ec_text_take_line(&text);
    while (banner.size > 0) {
        ec_text word = ec_text_take_word(&banner);
        if (ec_text_is_any_case(word, "complex")) {
            return ec_refuse_format("a Matrix Market file of complex numbers", error);
        }
        state->is_dense |= ec_text_is_any_case(word, "array");
        state->is_pattern |= ec_text_is_any_case(word, "pattern");
        state->lacks_diagonal |= ec_text_is_any_case(word, "skew-symmetric");
        state->is_triangle |= state->lacks_diagonal || ec_text_is_any_case(word, "symmetric") ||
                              ec_text_is_any_case(word, "hermitian");
    }
    return true;
}

/* Reads the line "rows columns [entries]". */
static bool read_size(parser *state, ec_text line, ec_error *error) {
    ec_reader *reader = state->reader;
    uint64_t counts[3] = {0};
    reader->place = line.data ? line.data : reader->text.data;
    if (ec_parse_counts(line, counts, 3) != (state->is_dense ? 2 : 3)) {
        return INVALID(reader, reader->place, error, "This line must give the numbers of rows%s.",
                       state->is_dense ? " and columns" : ", columns and entries");
    }
    state->rows = counts[0];
    state->columns = counts[1];
    ec_decide_two_mode(reader, state->rows != state->columns);
    if (state->is_triangle && (reader->prefixes_sides || state->rows != state->columns)) {
        ec_error_set(error, EC_UNPARSABLE, "invalid-mtx",
                     "A symmetric matrix must be square, and cannot be bipartite=true.");
        ec_offer(state->rows == state->columns ? &error->choices : NULL, "bipartite=false");
        return false;
    }
    bool is_two_mode = reader->prefixes_sides;
    if (!ec_check_node_count(reader, EC_MAX(state->rows, state->columns), error) ||
        (is_two_mode && !ec_check_node_count(reader, state->rows + state->columns, error))) {
        return false;
    }
    state->first_column = is_two_mode ? (uint32_t)state->rows : 0;
    state->row = state->lacks_diagonal ? 1 : 0;
    if (!state->is_dense) {
        state->entries = counts[2];
    } else if (state->lacks_diagonal) {
        state->entries = state->rows * (state->rows - 1) / 2;
    } else if (state->is_triangle) {
        state->entries = state->rows * (state->rows + 1) / 2;
    } else {
        state->entries = state->rows * state->columns;
    }
    return true;
}

/* Returns the line with the matrix's size, and leaves *rest at the entries. Some files have that
 * line as their last leading comment. Such a comment is used if it has three numbers, the last
 * of which is the number of lines that follow. */
static ec_text take_size_line(ec_text *rest) {
    ec_text entries = *rest;
    ec_text first = ec_take_content_line(rest, true);
    ec_text before = {entries.data,
                      first.data ? (size_t)(first.data - entries.data) : entries.size};
    ec_text comment = {0};
    for (before = ec_text_trim(before); before.size > 0;) {
        comment = ec_text_trim(ec_text_take_line(&before));
    }
    while (ec_text_starts_any_case(comment, "%")) {
        comment = ec_text_after(comment, 1);
    }
    uint64_t counts[3] = {0};
    if (ec_parse_counts(comment, counts, 3) != 3) {
        return first;
    }
    uint64_t lines = 0;
    for (ec_text others = entries; ec_take_content_line(&others, true).data;) {
        lines++;
    }
    if (lines != counts[2]) {
        return first;
    }
    *rest = entries;
    return comment;
}

/* Reads one entry. Those of a dense matrix run down each column in turn, and in a triangle each
 * column starts at the diagonal, or just below it if the matrix is skew-symmetric. */
static bool read_entry(parser *state, ec_text line, ec_error *error) {
    ec_reader *reader = state->reader;
    uint32_t row = state->row;
    uint32_t column = state->column;
    if (state->is_dense && ++state->row == state->rows) {
        state->column++;
        state->row = state->is_triangle ? state->column + state->lacks_diagonal : 0;
    }
    if (!state->is_dense &&
        (!ec_parse_node_number(reader, ec_text_take_word(&line), state->rows, &row, error) ||
         !ec_parse_node_number(reader, ec_text_take_word(&line), state->columns, &column, error))) {
        return false;
    }
    ec_text value = state->is_pattern ? (ec_text){line.data, 0} : ec_text_take_word(&line);
    line = ec_text_trim(line);
    if (line.size > 0 && line.data[0] != '%') {
        return EC_FAIL_AT(
            reader, line.data, error, EC_INVALID, "invalid-mtx",
            "Line %zu has more numbers than the banner allows. Remove them, or mend the banner.",
            ec_line_of(reader, line.data));
    }
    reader->place = value.data;
    return value.size == 0 ? ec_add_edge(reader, row, state->first_column + column, error)
                           : ec_add_cell(reader, row, state->first_column + column, value, error);
}

static bool read_mtx(ec_reader *reader, ec_error *error) {
    parser state = {.reader = reader};
    ec_text rest = reader->text;
    reader->has_edge_list = true;
    bool ok = read_banner(&state, error) && read_size(&state, take_size_line(&rest), error);
    uint64_t count = 0;
    for (ec_text line; ok && (line = ec_take_content_line(&rest, true)).data; count++) {
        ok = count < state.entries ? read_entry(&state, line, error)
                                   : INVALID(reader, line.data, error,
                                             "There are more entries than the %llu declared.",
                                             (unsigned long long)state.entries);
    }
    ec_merge_reverse_edges(reader, 0);
    if (state.is_triangle) {
        ec_mark_edges(reader, 0, reader->builder->edge_count,
                      state.lacks_diagonal ? EC_BOTH_WAYS_NEGATED : EC_BOTH_WAYS);
    }
    if (ok && count != state.entries) {
        return INVALID(reader, rest.data, error,
                       "The file declares %llu entries, and has %llu. Was it cut short?",
                       (unsigned long long)state.entries, (unsigned long long)count);
    }
    return ok && ec_add_matrix_nodes(reader, state.rows, state.columns, 1, error);
}

static bool is_mtx(ec_reader *reader) {
    return ec_opens_with(reader->text, "%%matrixmarket") ||
           ec_opens_with(reader->text, "%matrixmarket");
}

const ec_format ec_mtx_format = {.recognises = is_mtx, .read = read_mtx};
