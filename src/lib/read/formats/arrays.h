/* NumPy's .npy and .npz, and the sparse matrices that SciPy keeps in the latter. Nothing is
 * unpickled. */
#ifndef EC_READ_FORMATS_ARRAYS_H
#define EC_READ_FORMATS_ARRAYS_H

#include "read/reader.h"

typedef struct {
    const char *data;
    char kind; /* f, i, u or b; S or U for text */
    size_t item_size;
    bool is_big_endian;
    bool is_by_column;
    size_t rank;
    uint64_t shape[2];
    uint64_t count;
} ec_array;

typedef enum {
    EC_DENSE_ARRAY,
    EC_COMPRESSED_ROWS,
    EC_COMPRESSED_COLUMNS,
    EC_COORDINATES
} ec_storage;

enum {
    EC_MAX_ARRAYS = 8
};

/* Starts zeroed. */
typedef struct {
    ec_storage storage;
    uint64_t rows;
    uint64_t columns;
    ec_array values;
    ec_array major; /* where each row or column starts; or each value's row */
    ec_array minor; /* each value's other index */
    ec_buffer unpacked[EC_MAX_ARRAYS];
} ec_stored_matrix;

/* An .npy file, or a zip that starts with SciPy's or NumPy's names for them. */
bool ec_is_numpy(ec_text bytes);

/* The caller frees *matrix, whatever the outcome. */
bool ec_open_stored_matrix(ec_reader *reader, ec_stored_matrix *matrix, ec_error *error);
void ec_stored_matrix_free(ec_stored_matrix *matrix);

/* Of a dense one. */
double ec_dense_cell(const ec_stored_matrix *matrix, uint64_t row, uint64_t column);

/* Visits every cell that is stored, as an edge from its row to its column. */
typedef bool ec_cell_visitor(void *context, ec_edge cell, ec_error *error);
bool ec_visit_cells(const ec_stored_matrix *matrix, ec_cell_visitor *visit, void *context,
                    ec_error *error);

#endif
