/* Finds an edge again, in formats where a repeated edge is the same edge and not a parallel one. */
#ifndef EC_READ_FORMATS_NAMED_EDGES_H
#define EC_READ_FORMATS_NAMED_EDGES_H

#include "read/reader.h"

/* Numbers the distinct combinations of a scope and a name from 0, in the table `names`, and sets
 * *number to that of this one. Fails if memory runs out. */
bool ec_number_name(ec_builder *names, uint64_t scope, ec_text name, uint32_t *number,
                    ec_error *error);

/* Returns the scope of the names of the edges between two nodes. */
static inline uint64_t ec_scope_of_edge(ec_edge edge, bool is_undirected) {
    if (is_undirected && edge.source > edge.target) {
        return (uint64_t)edge.target << 32 | edge.source;
    }
    return (uint64_t)edge.source << 32 | edge.target;
}

#endif
