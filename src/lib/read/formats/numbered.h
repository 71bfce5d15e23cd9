/* What Pajek, Matrix Market and METIS share: lines of words, comments after %, and nodes numbered
 * from 1. */
#ifndef EC_READ_FORMATS_NUMBERED_H
#define EC_READ_FORMATS_NUMBERED_H

#include "read/reader.h"

/* Removes the next line that is not a comment from *rest, and returns it trimmed. With
 * `skips_blank`, blank lines are skipped too. At the end, the result's `data` is NULL. */
ec_text ec_take_content_line(ec_text *rest, bool skips_blank);

/* Parses a node's number, from 1 to `count`, into an index from 0. Fails if the word is missing,
 * is not a whole number, or is out of range. */
bool ec_parse_node_number(ec_reader *reader, ec_text word, uint64_t count, uint32_t *index,
                          ec_error *error);

/* Parses a line of whole numbers, such as the counts that open a file. One that is too large for
 * 64 bits becomes UINT64_MAX. Returns how many there are, or 0 if the line holds more than
 * `max_counts` or anything but digits. */
size_t ec_parse_counts(ec_text line, uint64_t *counts, size_t max_counts);

#endif
