/* Brings the refined partition within the options communities, min_size and max_size. */
#ifndef EC_DETECT_STEERING_H
#define EC_DETECT_STEERING_H

#include "detect/run.h"

/* Whether there are no more communities to be than components, so that no search is needed. */
bool ec_keeps_components_whole(const ec_run *run);

/* Makes the refined partition that of the components, and groups those if there are too many. */
ec_run_stage ec_group_components;

/* After the search. The network has an edge. */
ec_run_stage ec_apply_constraints;
void ec_warn_of_small_components(const ec_run *run);

#endif
