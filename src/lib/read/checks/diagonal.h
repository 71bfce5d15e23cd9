/* Self-loops, and the diagonal of ones that a matrix of correlations has in their place. */
#ifndef EC_READ_CHECKS_DIAGONAL_H
#define EC_READ_CHECKS_DIAGONAL_H

#include "read/reader.h"

/* Applies self_loops, once mirrors are folded. */
bool ec_settle_loops(ec_reader *reader, ec_error *error);

#endif
