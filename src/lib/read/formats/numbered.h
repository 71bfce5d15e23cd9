/* What Pajek, Matrix Market, METIS and the like share: lines of words, comments after %, and
 * numbered nodes. */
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

/* Fails if the graph could not have so many nodes, but adds none. A reader calls this on a
 * declared count, and adds the nodes only once the rest of the file has proved sound, because a
 * few bytes can declare millions. */
bool ec_check_node_count(const ec_reader *reader, uint64_t count, ec_error *error);

/* Adds the nodes of a matrix, with ids that count from `first`: in a two-mode graph the rows and
 * then the columns, and otherwise one node for both. Fails if there would be too many. */
bool ec_add_matrix_nodes(ec_reader *reader, uint64_t rows, uint64_t columns, uint64_t first,
                         ec_error *error);

#endif
