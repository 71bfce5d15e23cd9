/* Checks the graph that was read, whatever its format, for signs that it is not the one that the
 * user meant. Where an option would remove the doubt, the warning names it, and giving that
 * option silences the warning. */
#ifndef EC_READ_CHECKS_DOUBTS_H
#define EC_READ_CHECKS_DOUBTS_H

#include "read/reader.h"

/* Adds a warning for each sign of a misreading, such as weights that look like timestamps. The
 * builder must still have the edges in the file's order. Fails only if memory runs out. */
bool ec_warn_of_misreading(const ec_reader *reader, ec_error *error);

/* Warns if merging parallel edges left only a few `distinct` edges out of many `listed` ones,
 * which suggests that the wrong columns were taken for the ends. If the reader repeats edges by
 * design, withdraws the warning about duplicates instead. */
void ec_warn_of_few_edges(const ec_reader *reader, uint32_t listed, uint32_t distinct);

/* Warns of ids that look alike, such as "Ann" and "ann." in a table, and of ids that are not in
 * Unicode's composed form. The ids stay as they are, since the graph's own id depends on them.
 * Fails only if memory runs out. */
bool ec_warn_of_similar_ids(const ec_reader *reader, ec_error *error);

/* Offers each edge attribute whose numbers could serve as weights, the likeliest first, and appends
 * the likeliest to the message. Returns that, or NULL if there is none. */
const ec_attribute *ec_offer_weights(const ec_reader *reader, ec_choices *choices, char *message,
                                     size_t capacity);

#endif
