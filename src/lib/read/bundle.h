/* Reads a graph from the files of one upload. One file holds the graph, and others may be tables of
 * its nodes. Their content tells which is which. */
#ifndef EC_READ_BUNDLE_H
#define EC_READ_BUNDLE_H

#include "read/reader.h"
#include "read/transport/files.h"

/* Reads the files into the reader's builder. The caller sets up everything in the reader except its
 * text. Fails if no file or several hold a graph. An error gives its file, line and column where
 * they are known. */
bool ec_read_bundle(ec_reader *reader, const ec_files *files, ec_error *error);

#endif
