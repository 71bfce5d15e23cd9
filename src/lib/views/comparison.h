/* How a job's partition agrees with another, over the nodes that both have. */
#ifndef EC_VIEWS_COMPARISON_H
#define EC_VIEWS_COMPARISON_H

#include "read/membership.h"
#include "views/view.h"

bool ec_write_comparison(const ec_view *view, ec_view_source source, const ec_membership *other,
                         const ec_warnings *warnings, ec_buffer *out, ec_error *error);

/* Adds the job's own partition, labelled by its numbers. */
bool ec_add_own_partition(ec_view_source source, ec_membership *membership, ec_error *error);

/* Whether a label is a community's number, as a job writes one. */
bool ec_is_number(ec_text label, uint32_t *number);

#endif
