/* Refuses a job that is past a limit of the method, or whose options cannot hold on its graph. */
#ifndef EC_DETECT_FEASIBILITY_H
#define EC_DETECT_FEASIBILITY_H

#include "detect/options.h"

bool ec_check_feasible(const ec_options *options, const ec_graph_summary *size, ec_error *error);

/* The same for its fixed nodes, of which each label has so many. */
bool ec_check_fixed(const ec_options *options, const ec_graph_summary *size,
                    const uint32_t *label_sizes, uint32_t label_count, ec_error *error);

#endif
