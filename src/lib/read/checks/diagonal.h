/* Decides whether to keep self-loops. The diagonal of ones in a correlation matrix looks like a
 * self-loop on every node, but is not meant as one. */
#ifndef EC_READ_CHECKS_DIAGONAL_H
#define EC_READ_CHECKS_DIAGONAL_H

#include "read/reader.h"

/* Applies the option self_loops, and records the outcome in `read_as`. With auto, loops are
 * dropped if the weights are distances or the file is a correlation matrix. Call this after
 * ec_merge_reverse_edges. Fails only if memory runs out. */
bool ec_apply_self_loops(ec_reader *reader, ec_error *error);

#endif
