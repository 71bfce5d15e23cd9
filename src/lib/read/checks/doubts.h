/* Looks at what was read, whatever the format, for signs that it is not the graph that was meant.
 * Each warning names the option that settles it, and giving that option silences it. */
#ifndef EC_READ_CHECKS_DOUBTS_H
#define EC_READ_CHECKS_DOUBTS_H

#include "read/reader.h"

/* While the builder still has the edges in the file's order. */
bool ec_doubt_reading(const ec_reader *reader, ec_error *error);

/* Once parallel edges have been folded. */
void ec_doubt_folding(const ec_reader *reader, uint32_t listed, uint32_t distinct);

#endif
