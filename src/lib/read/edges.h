/* How a file's weights are chosen and read, and its edges added. */
#ifndef EC_READ_EDGES_H
#define EC_READ_EDGES_H

#include "read/direction.h"

ec_weight_rank ec_rank_of_attribute(const ec_reader *reader, ec_text name);

/* The weight of the edge that is added next, unless a higher rank is in use. Empty text is none. */
bool ec_offer_weight(ec_reader *reader, ec_weight_rank rank, ec_text text, ec_error *error);

/* Any attribute of that edge, which is its weight if it has the name. */
bool ec_edge_attribute(ec_reader *reader, ec_text name, ec_text value, ec_error *error);

/* For a format whose weights have no name. */
bool ec_plain_weight(ec_reader *reader, ec_text text, ec_error *error);

bool ec_add_edge(ec_reader *reader, uint32_t source, uint32_t target, ec_error *error);

/* A cell of a matrix. A missing value is no edge, nor is a zero unless it is a distance. */
bool ec_add_cell(ec_reader *reader, uint32_t row, uint32_t column, ec_text text, ec_error *error);
/* The same, from a binary file. */
bool ec_add_number(ec_reader *reader, ec_edge cell, ec_error *error);

/* Before one list, such as a paper's authors, makes an edge for each of so many pairs. */
bool ec_allow_pairs(ec_reader *reader, uint64_t pairs, ec_error *error);

bool ec_cell_is_void(ec_text text);
bool ec_cell_is_truth(ec_text text);

/* If each edge from `first` on has a mirror of the same weight, keeps one of each two, with no
 * direction. */
void ec_fold_mirrors(ec_reader *reader, uint32_t first);

/* Sums to 0 over edges that each have a mirror. */
uint64_t ec_mirror_term(uint64_t source, uint64_t target);

/* Settles what needed the whole file: the notation, what the numbers mean, direction, negative
 * weights and the weight's name. */
bool ec_finish_edges(ec_reader *reader, ec_error *error);

static inline bool ec_ignores_weights(const ec_options *options) {
    return ec_text_is(ec_text_of(options->weight), "none");
}

#endif
