/* The cells of NumPy's arrays and SciPy's sparse matrices, as they lie in the file. */
#ifndef EC_READ_FORMATS_ARRAY_CELLS_H
#define EC_READ_FORMATS_ARRAY_CELLS_H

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

/* Decodes an unsigned integer of up to eight bytes. */
uint64_t ec_unsigned_at(const char *bytes, size_t size, bool is_big_endian);

/* Returns the item at an index of a numeric array, as a double. */
double ec_array_number(const ec_array *array, uint64_t place);

/* Fills matrix->summed for a sparse matrix, unless the order of the stored cells shows that none
 * repeats. Fails if an index lies outside the matrix, or memory runs out. */
bool ec_sum_repeated_cells(const ec_reader *reader, ec_stored_matrix *matrix, ec_error *error);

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
