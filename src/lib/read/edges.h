/* Adds a file's edges to the graph, by rules for weights that all formats share.
 *
 * For each edge, a reader first passes on its weight or its attributes, and then calls
 * ec_add_edge. After the last edge comes ec_finish_edges. */
#ifndef EC_READ_EDGES_H
#define EC_READ_EDGES_H

#include "read/direction.h"

/* Returns how strong a claim an edge attribute with this name has to be the weight, given the
 * option `weight`. */
ec_weight_rank ec_weight_rank_of(const ec_reader *reader, ec_text name);

/* Parses `text` as the weight of the edge that is added next. Does nothing if the value is missing,
 * or if an attribute of a higher rank has been seen. The first weight of a higher rank resets
 * all earlier edges to weight 1.
 *
 * Fails if the text is not a finite number, or is negative and the options forbid that. At
 * EC_VALUE_WEIGHT the failure is put off until ec_finish_edges, because a better attribute may
 * yet appear. */
bool ec_set_next_weight(ec_reader *reader, ec_weight_rank rank, ec_text text, ec_error *error);

/* As ec_set_next_weight, for a cell that has a type. */
bool ec_set_next_weight_from(ec_reader *reader, ec_weight_rank rank, ec_cell cell, ec_error *error);

/* Gives the pending weight, if there is one, to an edge that was added earlier. Fails only if
 * memory runs out. */
bool ec_reweigh_edge(ec_reader *reader, uint32_t edge, ec_error *error);

/* Fails if some numbers have a decimal comma and others contradict that. Warns if nothing shows
 * what a comma means. `seen` has the first place of each notation, or NULL. */
bool ec_check_notation(ec_reader *reader, const char *const seen[EC_NOTATION_COUNT],
                       ec_error *error);

/* Takes an attribute of the edge that is added next: samples it for `read_as`, and uses it as
 * the weight if its name qualifies. Fails as ec_set_next_weight does. */
bool ec_edge_attribute(ec_reader *reader, ec_text name, ec_text value, ec_error *error);

/* Sets the next edge's weight, in a format whose weights have no name. The weight is ignored if
 * the option `weight` is anything but "weight" or empty. Fails as ec_set_next_weight does. */
bool ec_set_unnamed_weight(ec_reader *reader, ec_text text, ec_error *error);

/* Adds an edge with the pending weight, or with weight 1 if there is none. Fails if the builder
 * refuses it. */
bool ec_add_edge(ec_reader *reader, uint32_t source, uint32_t target, ec_error *error);

/* Adds a cell of a matrix as an edge from node `row` to node `column`. A missing value adds no
 * edge, nor does a zero unless the weights are distances. "true" is 1. Fails on an invalid
 * weight. */
bool ec_add_cell(ec_reader *reader, uint32_t row, uint32_t column, ec_text text, ec_error *error);

/* As ec_add_cell, for a cell that has a type. */
bool ec_add_typed_cell(ec_reader *reader, uint32_t row, uint32_t column, ec_cell cell,
                       ec_error *error);

/* Adds an edge whose weight is already a number, as in a binary file. A zero adds no edge unless
 * the weights are distances. Fails on an invalid weight. */
bool ec_add_number(ec_reader *reader, ec_edge cell, ec_error *error);

/* Charges `pairs` edges to the upload's budget, reader->pairs_left. Call this before expanding a
 * list, such as a paper's authors, into an edge for each pair, since a short text can make very
 * many. Fails if the limit for one list or for the upload would be exceeded. */
bool ec_charge_pairs(ec_reader *reader, uint64_t pairs, ec_error *error);

/* Whether a matrix cell means "no edge": it is empty, zero, a lone mark such as "-", NA, null or
 * false. */
bool ec_cell_is_no_edge(ec_text text);

/* Whether the text is "true" or "false", in any case. */
bool ec_cell_is_boolean(ec_text text);

/* If every edge from number `first` on has a reverse edge of the same weight, as in a symmetric
 * matrix, keeps one edge of each pair and marks it as undirected. Otherwise keeps them all. */
void ec_merge_reverse_edges(ec_reader *reader, uint32_t first);

/* Returns a hash h with h(a, b) = -h(b, a), modulo 2^64. Its sum over a list of edges is 0 if
 * each edge has a reverse, and almost surely not otherwise. */
uint64_t ec_antisymmetric_hash(uint64_t source, uint64_t target);

/* Applies the rules that need the whole file: decimal marks, self-loops, distances, reverse arcs
 * and negative weights. Records the weight's name in `read_as`. Fails if a weight was invalid,
 * if decimal marks conflict, or if no edge has the attribute that the option `weight` names. */
bool ec_finish_edges(ec_reader *reader, ec_error *error);

/* Whether the options say weight=none. */
static inline bool ec_ignores_weights(const ec_options *options) {
    return ec_text_is(ec_text_of(options->weight), "none");
}

#endif
