/* Maps the rows and columns of a matrix to nodes. They are either the same nodes, as in an
 * adjacency matrix, or two kinds of node, as in a two-mode (bipartite) table. */
#ifndef EC_READ_AXES_H
#define EC_READ_AXES_H

#include "read/nodes.h"

/* The two axes of a matrix. Each array has the rows at EC_SOURCE and the columns at EC_TARGET.
 * The caller zeroes the struct, sets `counts` and adds any names. */
typedef struct {
    uint64_t counts[2];  /* the numbers of rows and of columns */
    ec_builder names[2]; /* either empty, or a name for each row or column */
    ec_buffer nodes[2];  /* uint32_t: the node of each row or column */
    bool is_two_mode;    /* rows and columns are different kinds of node */
} ec_axes;

/* Names the next row or column. Fails if that axis already has the name. */
bool ec_add_axis_name(ec_reader *reader, ec_axes *axes, ec_side side, ec_text name,
                      ec_error *error);

/* Whether the rows and the columns have the same names: in any order, or in the same order if R
 * has rewritten those of the columns. */
bool ec_axes_match(const ec_axes *axes);

/* Whether the axis has no names, or names that only count up from 0 or 1, such as 0, 1, 2 or V1,
 * V2, V3. */
bool ec_axis_is_numbered(const ec_axes *axes, ec_side side);

/* Decides whether the matrix is two-mode, with a warning if that is a guess, and adds the nodes
 * to the graph. Fills `nodes` and `is_two_mode`. Fails if the builder refuses a node. */
bool ec_add_axis_nodes(ec_reader *reader, ec_axes *axes, ec_error *error);

/* Frees the names and the node numbers. */
void ec_axes_free(ec_axes *axes);

/* Returns the node of the row or column at index `place`. Call ec_add_axis_nodes first. */
static inline uint32_t ec_axis_node(const ec_axes *axes, ec_side side, size_t place) {
    return ((const uint32_t *)(const void *)axes->nodes[side].data)[place];
}

#endif
