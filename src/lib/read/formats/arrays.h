/* Opens NumPy's .npy and .npz files, including the sparse matrices that SciPy saves as .npz.
 * Nothing is unpickled. */
#ifndef EC_READ_FORMATS_ARRAYS_H
#define EC_READ_FORMATS_ARRAYS_H

#include "read/formats/array_cells.h"

/* Whether the bytes are an .npy file, or a zip archive whose first entry is named *.npy. */
bool ec_is_numpy(ec_text bytes);

/* Parses reader->text into *matrix. Fails unless the file holds exactly one well-formed matrix
 * of numbers. The caller frees *matrix, even after a failure. */
bool ec_open_stored_matrix(ec_reader *reader, ec_stored_matrix *matrix, ec_error *error);

/* Frees the arrays that were unpacked from an .npz. */
void ec_stored_matrix_free(ec_stored_matrix *matrix);

#endif
