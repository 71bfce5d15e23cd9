/* With directed=true, an edge is an arc from its first end to its second, unless the file says that
 * it has no direction. It is then an arc each way. */
#ifndef EC_READ_DIRECTION_H
#define EC_READ_DIRECTION_H

#include "read/reader.h"

/* For a file or an edge that says that it is directed. */
void ec_warn_of_direction(const ec_reader *reader);

typedef enum {
    EC_ONE_WAY,
    EC_BOTH_WAYS,
    EC_BOTH_WAYS_NEGATED /* as in a skew-symmetric matrix */
} ec_ways;

/* Of the edges from `first` up to `end`, which may be yet to come. The first word on an edge
 * stands, so a reader may end with the file's default for all. */
void ec_mark_edges(ec_reader *reader, uint32_t first, uint32_t end, ec_ways ways);

/* Of the edge that is added next. */
static inline void ec_mark_next_edge(ec_reader *reader, ec_ways ways) {
    ec_mark_edges(reader, reader->builder->edge_count, reader->builder->edge_count + 1, ways);
}

static inline void ec_mark_all_undirected(ec_reader *reader) {
    ec_mark_edges(reader, 0, reader->builder->edge_count, EC_BOTH_WAYS);
}

/* Removes the edges whose weight is NaN, and their marks. */
void ec_remove_struck_edges(ec_reader *reader);

/* Once all weights are final. A self-loop stays one arc. */
bool ec_add_return_arcs(ec_reader *reader, ec_error *error);

#endif
