/* What Pajek, Matrix Market and METIS share: lines of words, comments after %, and nodes numbered
 * from 1. */
#ifndef EC_READ_FORMATS_NUMBERED_H
#define EC_READ_FORMATS_NUMBERED_H

#include "read/reader.h"

/* Removes and returns the next line that is no comment, trimmed. It has no data at the end. */
ec_text ec_take_content_line(ec_text *rest, bool skips_blank);

/* Parses a node's number, from 1 to `count`, into an index from 0. */
bool ec_parse_node_number(ec_reader *reader, ec_text word, uint64_t count, uint32_t *index,
                          ec_error *error);

/* Parses the counts that open a file. One too large for 64 bits saturates. Returns how many there
 * are, or 0 if the line holds more than `most` or anything else. */
size_t ec_parse_counts(ec_text line, uint64_t *counts, size_t most);

#endif
