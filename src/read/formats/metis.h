/* METIS: a line of counts, then each node's neighbours on a line of its own, which may be empty. */
#ifndef EC_READ_FORMATS_METIS_H
#define EC_READ_FORMATS_METIS_H

#include "read/reader.h"

ec_format_reader ec_read_metis;

/* The format has no mark, so the whole file must bear out its counts and list each edge twice. One
 * whose lines are all as wide as the first is taken for an edge list, with a warning. */
bool ec_is_metis(ec_reader *reader);

#endif
