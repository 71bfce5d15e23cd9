/* The direction of edges. With directed=true, an edge is an arc from its source to its target,
 * unless the file says that it is undirected; it then becomes an arc each way.
 *
 * Readers mark edges as they go, in reader->directions, and the reverse arcs are added at the end.
 * Without directed=true no marks are kept. */
#ifndef EC_READ_DIRECTION_H
#define EC_READ_DIRECTION_H

#include "read/reader.h"

/* Warns that a directed file was read as undirected, unless the option `directed` was given.
 * Readers call this when the file or an edge says that it is directed. */
void ec_warn_of_direction(const ec_reader *reader);

/* What a file says about the direction of an edge. */
typedef enum {
    EC_ONE_WAY,
    EC_BOTH_WAYS,
    EC_BOTH_WAYS_NEGATED /* the reverse arc has the opposite sign: a skew-symmetric matrix */
} ec_edge_direction;

/* Records the direction of the edges numbered `first` to `end` - 1, which need not have been
 * added yet. An edge keeps its first mark, so a reader can apply the file's default to all edges
 * at the end. A failed allocation is reported later, by ec_add_reverse_arcs. */
void ec_mark_edges(ec_reader *reader, uint32_t first, uint32_t end, ec_edge_direction direction);

/* Records the direction of the edge that is added next. */
static inline void ec_mark_next_edge(ec_reader *reader, ec_edge_direction direction) {
    ec_mark_edges(reader, reader->builder->edge_count, reader->builder->edge_count + 1, direction);
}

/* Applies Gephi's Type to the edge that is added next. It may say Directed, Undirected or Mutual;
 * any other value is a kind of edge, and is ignored. */
void ec_mark_by_type(ec_reader *reader, ec_text type);

/* Marks as undirected every edge so far that has no mark yet. */
static inline void ec_mark_all_undirected(ec_reader *reader) {
    ec_mark_edges(reader, 0, reader->builder->edge_count, EC_BOTH_WAYS);
}

/* Removes the edges whose weight is NaN, together with their marks. To delete edges, callers set
 * their weights to NaN and then call this. */
void ec_remove_nan_edges(ec_reader *reader);

/* Adds the reverse arc of each edge that is marked as going both ways. A self-loop stays one
 * arc. Call this once the weights are final. Fails if the builder refuses an edge, or if an arc
 * would be negative under negative=refuse. */
bool ec_add_reverse_arcs(ec_reader *reader, ec_error *error);

#endif
