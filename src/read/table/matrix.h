/* Adjacency matrices and two-mode tables in delimited text, with or without names. */
#ifndef EC_READ_TABLE_MATRIX_H
#define EC_READ_TABLE_MATRIX_H

#include "read/reader.h"

ec_format_reader ec_read_matrix;
bool ec_is_matrix(ec_reader *reader);

#endif
