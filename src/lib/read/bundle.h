/* Reads a graph from the files of one upload: its edges from one, and perhaps its nodes from
 * another. Their content tells which is which. */
#ifndef EC_READ_BUNDLE_H
#define EC_READ_BUNDLE_H

#include "read/reader.h"
#include "read/transport/files.h"

/* The reader has all but its text. Errors have their place. */
bool ec_read_bundle(ec_reader *reader, const ec_files *files, ec_error *error);

#endif
