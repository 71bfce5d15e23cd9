/* A SciPy sparse matrix may store a cell several times, and the cell is then their sum. */
#ifndef EC_READ_FORMATS_REPEATED_CELLS_H
#define EC_READ_FORMATS_REPEATED_CELLS_H

#include "read/formats/arrays.h"

/* Fills matrix->summed, unless the order of the stored cells shows that none repeats. Fails if an
 * index lies outside the matrix, or memory runs out. */
bool ec_sum_repeated_cells(const ec_reader *reader, ec_stored_matrix *matrix, ec_error *error);

#endif
