/* Which nodes a matrix's rows and columns are. */
#ifndef EC_READ_AXES_H
#define EC_READ_AXES_H

#include "read/nodes.h"

/* Starts zeroed. Each pair is for the rows and the columns. */
typedef struct {
    uint64_t counts[2];
    ec_builder names[2]; /* none, or one for each */
    ec_buffer nodes[2];  /* uint32_t */
    bool is_two_mode;
} ec_axes;

bool ec_add_axis_name(ec_reader *reader, ec_axes *axes, ec_side side, ec_text name,
                      ec_error *error);

/* Whether the rows and the columns both have names, and the same ones. */
bool ec_axes_match(const ec_axes *axes);

/* Whether the names only count, as 0, 1, 2 or V1, V2, V3 do. */
bool ec_axis_counts(const ec_axes *axes, ec_side side);

/* Adds the nodes. */
bool ec_settle_axes(ec_reader *reader, ec_axes *axes, ec_error *error);
void ec_axes_free(ec_axes *axes);

static inline uint32_t ec_axis_node(const ec_axes *axes, ec_side side, size_t place) {
    return ((const uint32_t *)(const void *)axes->nodes[side].data)[place];
}

#endif
