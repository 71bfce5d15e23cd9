/* The stages that find the refined partition. */
#ifndef EC_DETECT_SEARCH_H
#define EC_DETECT_SEARCH_H

#include "detect/run.h"

/* Tells the spectral stage where to stop, from one quick search. It needs an edge. */
ec_run_stage ec_bound_dimension;

/* Fills run->directions, unless it has them. */
ec_run_stage ec_find_directions;

/* One of these fills run->refined: by one search on all cores, or where there is no edge. */
ec_run_stage ec_search_from_singletons;
ec_run_stage ec_search_from_start;
ec_run_stage ec_leave_nodes_alone;

/* Each of these may then improve it. */
ec_run_stage ec_search_by_ensemble;
void ec_prefer_spectral_cut(ec_run *run);

/* With signs, where communities are not split, leaves each node that has no edge alone. */
ec_run_stage ec_separate_isolated_nodes;

/* Fills run->coarse, on any network, and leaves the communities connected. */
ec_run_stage ec_coarsen_communities;

/* After a spectral stage on that. */
ec_run_stage ec_prefer_contracted_cut;

#endif
