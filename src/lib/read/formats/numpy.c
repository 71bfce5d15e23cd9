/* Reads a NumPy or SciPy array as a matrix whose nodes count from 0, or as a list of edges. */
#include "read/edges.h"
#include "read/format.h"
#include "read/formats/arrays.h"
#include "read/formats/numbered.h"
#include "read/nodes.h"

#include <math.h>

/* The relative error allowed in a symmetric matrix, which may have been computed in single
 * precision. */
#define FLOAT_ROUNDING 1e-6

/* The choices for an array that can be a list of edges. */
#define EDGES_FIRST "input_format=edges input_format=matrix input_format=points"

typedef struct {
    ec_reader *reader;
    uint32_t first_column; /* the node of column 0 */
    bool is_symmetric;     /* if so, only the upper triangle is read */
} matrix_reader;

static bool add_cell(void *context, ec_edge cell, ec_error *error) {
    const matrix_reader *state = context;
    if (state->is_symmetric && cell.source > cell.target) {
        return true;
    }
    cell.target += state->first_column;
    return ec_add_number(state->reader, cell, error);
}

static bool is_dense_and_symmetric(const ec_stored_matrix *matrix) {
    if (matrix->storage != EC_DENSE_ARRAY || matrix->rows != matrix->columns) {
        return false;
    }
    for (uint64_t row = 0; row < matrix->rows; row++) {
        for (uint64_t column = 0; column < row; column++) {
            double cell = ec_dense_cell(matrix, row, column);
            double mirror = ec_dense_cell(matrix, column, row);
            if (cell != mirror && !(fabs(cell - mirror) < FLOAT_ROUNDING * fabs(cell + mirror))) {
                return false;
            }
        }
    }
    return true;
}

static bool read_matrix(ec_reader *reader, const ec_stored_matrix *matrix, ec_error *error) {
    ec_decide_two_mode(reader, matrix->rows != matrix->columns);
    bool is_two_mode = reader->prefixes_sides;
    matrix_reader state = {.reader = reader,
                           .first_column = is_two_mode ? (uint32_t)matrix->rows : 0,
                           .is_symmetric = !is_two_mode && is_dense_and_symmetric(matrix)};
    reader->has_cells = true;
    if (!ec_add_matrix_nodes(reader, matrix->rows, matrix->columns, 0, error) ||
        !ec_visit_cells(matrix, add_cell, &state, error)) {
        return false;
    }
    if (state.is_symmetric) {
        ec_mark_all_undirected(reader);
    } else {
        ec_merge_reverse_edges(reader, 0);
    }
    return true;
}

/* Transposes an array of two long rows, such as PyTorch Geometric's edge_index, into two
 * columns. Returns any other unchanged. */
static ec_stored_matrix as_columns(ec_stored_matrix matrix) {
    if (matrix.rows == 2 && matrix.columns > 3) {
        matrix.rows = matrix.columns;
        matrix.columns = 2;
        matrix.values.is_by_column = !matrix.values.is_by_column;
    }
    return matrix;
}

/* Whether the array can be a list of edges: it is dense, has two or three columns, and the first
 * two hold whole numbers that are not negative. */
static bool lists_edges(const ec_stored_matrix *matrix) {
    bool fits = matrix->storage == EC_DENSE_ARRAY && (matrix->columns == 2 || matrix->columns == 3);
    for (uint64_t i = 0; fits && i < 2 * matrix->rows; i++) {
        fits = ec_dense_whole_number(matrix, i / 2, i % 2, &(uint64_t){0});
    }
    return fits;
}

static bool read_edges(ec_reader *reader, const ec_stored_matrix *matrix, ec_error *error) {
    bool ok = true;
    reader->reading->settled.input_format = EC_INPUT_EDGES;
    ec_decide_two_mode(reader, false);
    for (uint64_t row = 0; ok && row < matrix->rows; row++) {
        uint32_t ends[2] = {0};
        for (unsigned side = 0; ok && side < 2; side++) {
            char digits[EC_DIGITS_SIZE];
            uint64_t number = 0;
            ec_dense_whole_number(matrix, row, side, &number);
            ec_text id = ec_format_unsigned(number, digits);
            ok = ec_endpoint_node(reader, (ec_side)side, id, &ends[side], error);
        }
        if (ok && matrix->columns == 3) {
            ec_edge edge = {
                .source = ends[0], .target = ends[1], .weight = ec_dense_cell(matrix, row, 2)};
            ok = ec_add_number(reader, edge, error);
        } else if (ok) {
            ok = ec_add_edge(reader, ends[0], ends[1], error);
        }
    }
    return ok;
}

/* Reads the array as input_format says. Otherwise it is a matrix, unless it can be a list of
 * more than three edges. */
static bool read_array(ec_reader *reader, const ec_stored_matrix *matrix, ec_error *error) {
    ec_input_format wanted = reader->options->input_format;
    ec_stored_matrix list = as_columns(*matrix);
    if (wanted == EC_INPUT_EDGES && lists_edges(&list)) {
        return read_edges(reader, &list, error);
    }
    if (wanted == EC_INPUT_MATRIX) {
        reader->reading->settled.input_format = wanted;
        return read_matrix(reader, matrix, error);
    }
    if (wanted != EC_INPUT_AUTO && wanted != EC_INPUT_NUMPY) {
        const char *choices = list.rows > 3 && lists_edges(&list)
                                  ? EDGES_FIRST
                                  : "input_format=matrix input_format=points";
        return EC_FAIL_OFFERING(
            choices, error, EC_INVALID, "invalid-option",
            "The file is NumPy's, so its input_format is matrix or points; or edges, if "
            "it has two or three columns and the first two are whole numbers.");
    }
    if (list.rows > 3 && lists_edges(&list)) {
        ec_choices *choices = ec_warn(
            reader->warnings, "assumed-format",
            "The array was read as a list of edges. Say which it is with input_format=edges, "
            "input_format=matrix or input_format=points.");
        ec_offer(choices, EDGES_FIRST);
        return read_edges(reader, &list, error);
    }
    return read_matrix(reader, matrix, error);
}

static bool read_numpy(ec_reader *reader, ec_error *error) {
    ec_stored_matrix matrix = {0};
    reader->has_edge_list = true;
    bool ok = ec_open_stored_matrix(reader, &matrix, error) && read_array(reader, &matrix, error);
    ec_stored_matrix_free(&matrix);
    return ok;
}

static bool is_numpy(ec_reader *reader) {
    return ec_is_numpy(reader->text);
}

const ec_format ec_numpy_format = {.recognises = is_numpy, .read = read_numpy};
