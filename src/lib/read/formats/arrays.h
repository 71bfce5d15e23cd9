/* Opens NumPy's .npy and .npz files, including the sparse matrices that SciPy saves as .npz.
 * Nothing is unpickled. */
#ifndef EC_READ_FORMATS_ARRAYS_H
#define EC_READ_FORMATS_ARRAYS_H

#include "read/reader.h"

/* One .npy array. It points into the file's bytes. */
typedef struct {
    const char *data;
    char kind; /* NumPy's type code: f, i, u or b for numbers, S or U for text */
    size_t item_size;
    bool is_big_endian;
    bool is_by_column; /* the items are in column-major (Fortran) order */
    size_t rank;       /* the number of axes, from 0 to 2 */
    uint64_t shape[2];
    uint64_t count; /* the number of items */
} ec_array;

typedef enum {
    EC_DENSE_ARRAY,
    EC_COMPRESSED_ROWS,    /* CSR */
    EC_COMPRESSED_COLUMNS, /* CSC */
    EC_COORDINATES         /* COO */
} ec_storage;

enum {
    EC_MAX_ARRAYS = 8 /* further arrays in an .npz are not read */
};

/* A dense or sparse matrix. The caller zeroes it before ec_open_stored_matrix. */
typedef struct {
    ec_storage storage;
    uint64_t rows;
    uint64_t columns;
    ec_array values;
    ec_array major;   /* CSR and CSC: where each row or column starts; COO: each value's row */
    ec_array minor;   /* each value's column, or in CSC its row */
    ec_buffer summed; /* ec_edge: the cells in order, if a sparse matrix may store one twice */
    ec_buffer unpacked[EC_MAX_ARRAYS]; /* owns the bytes of the arrays in an .npz */
} ec_stored_matrix;

/* Whether the bytes are an .npy file, or a zip archive whose first entry is named *.npy. */
bool ec_is_numpy(ec_text bytes);

/* Parses reader->text into *matrix. Fails unless the file holds exactly one well-formed matrix
 * of numbers. The caller frees *matrix, even after a failure. */
bool ec_open_stored_matrix(ec_reader *reader, ec_stored_matrix *matrix, ec_error *error);

/* Frees the arrays that were unpacked from an .npz. */
void ec_stored_matrix_free(ec_stored_matrix *matrix);

/* Returns a cell of a matrix whose storage is EC_DENSE_ARRAY. */
double ec_dense_cell(const ec_stored_matrix *matrix, uint64_t row, uint64_t column);

/* Sets *whole to a cell of a dense matrix, with every digit. Returns false if the cell is negative,
 * has a fraction, or is a float too large to tell whole numbers apart. */
bool ec_dense_whole_number(const ec_stored_matrix *matrix, uint64_t row, uint64_t column,
                           uint64_t *whole);

/* Receives a cell as an edge from its row to its column. Returns false to fail. */
typedef bool ec_cell_visitor(void *context, ec_edge cell, ec_error *error);

/* Calls `visit` for every stored cell, once: as in SciPy, a cell that is stored several
 * times is the sum of its values. Fails if `visit` does, or if an index of a sparse matrix
 * lies outside its shape. */
bool ec_visit_cells(const ec_stored_matrix *matrix, ec_cell_visitor *visit, void *context,
                    ec_error *error);

#endif
