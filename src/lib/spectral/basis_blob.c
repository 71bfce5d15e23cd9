/* The stored form of an eigenbasis: one blob for each column. docs/architecture.md has the
 * layout. */
#include "spectral/basis.h"

#include "base/blob.h"

#include <math.h>

enum {
    BLOB_VERSION = 1
};

bool ec_basis_encode_column(const ec_basis *basis, uint32_t position, ec_buffer *blob,
                            ec_error *error) {
    const ec_column *column = &basis->columns[position];
    ec_blob_begin(blob, "ECEV", BLOB_VERSION);
    ec_blob_put(blob, position);
    ec_blob_put(blob, column->solver);
    ec_blob_put(blob, column->component_count);
    ec_blob_put(blob, column->row_count);
    ec_buffer_append(blob, column->values, column->component_count * sizeof *column->values);
    ec_buffer_append(blob, column->entries, column->row_count * sizeof *column->entries);
    return ec_blob_end(blob, NULL, error);
}

/* Whether the eigenvalues are finite and every entry could belong to a unit vector. The loops count
 * rather than branch, for speed, and a NaN counts as outside. */
static bool is_in_range(const ec_column *column) {
    uint32_t outside = 0;
    for (uint32_t i = 0; i < column->component_count; i++) {
        outside += isfinite(column->values[i]) ? 0 : 1;
    }
    for (uint32_t row = 0; row < column->row_count; row++) {
        outside += !(fabsf(column->entries[row]) <= 1.001F);
    }
    return outside == 0;
}

bool ec_basis_decode_column(ec_basis *basis, ec_text blob, ec_error *error) {
    uint32_t position = basis->column_count;
    ec_blob_reader reader = ec_blob_open(blob, "ECEV", BLOB_VERSION, NULL);
    if (position == EC_MIN(ec_component_size(basis->network, 0), EC_MAX_COLUMNS)) {
        reader.damaged = true;
        return ec_blob_close(&reader, "eigenbasis", error);
    }
    if (!ec_basis_prepare_column(basis, position, error)) {
        return false;
    }
    ec_column *column = &basis->columns[position];
    uint32_t header[4]; /* position, solver, component count, row count */
    ec_blob_read(&reader, header, sizeof header);
    reader.damaged |= header[0] != position || header[1] == EC_SOLVER_AUTO ||
                      header[1] > EC_SOLVER_DENSE || header[2] != column->component_count ||
                      header[3] != column->row_count;
    ec_blob_read(&reader, column->values, column->component_count * sizeof *column->values);
    ec_blob_read(&reader, column->entries, column->row_count * sizeof *column->entries);
    reader.damaged |= !is_in_range(column);
    if (!ec_blob_close(&reader, "eigenbasis", error)) {
        return false;
    }
    column->solver = (ec_solver)header[1];
    basis->column_count++;
    return true;
}
