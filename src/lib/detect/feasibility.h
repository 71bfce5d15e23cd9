/* Refuses a job before it runs, if it exceeds a limit of the method or its options cannot be met on
 * its graph. */
#ifndef EC_DETECT_FEASIBILITY_H
#define EC_DETECT_FEASIBILITY_H

#include "detect/options.h"

/* Checks the options against the graph's size and kind. Returns false, with an EC_INVALID error
 * that says what to change, if the job cannot succeed. Passing does not guarantee that the
 * constraints can be met. */
bool ec_check_feasible(const ec_options *options, const ec_graph_summary *graph, ec_error *error);

/* Checks the fixed nodes against communities, min_size and max_size. label_sizes[i] is the number
 * of fixed nodes with label i, and may be 0. Returns false with an EC_INVALID error if they
 * conflict. */
bool ec_check_fixed(const ec_options *options, const ec_graph_summary *size,
                    const uint32_t *label_sizes, uint32_t label_count, ec_error *error);

#endif
