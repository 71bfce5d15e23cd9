/* The stages that find the refined partition. */
#ifndef EC_DETECT_SEARCH_H
#define EC_DETECT_SEARCH_H

#include "detect/run.h"

/* Sets the objective's resolution. It needs the spectral stage, and an edge. */
ec_run_stage ec_choose_resolution;

/* One of these fills run->refined: by one search on all cores, or where there is no edge. */
ec_run_stage ec_search_afresh;
ec_run_stage ec_search_from_start;
ec_run_stage ec_leave_nodes_alone;

/* Each of these may then improve it. */
ec_run_stage ec_search_by_ensemble;
ec_run_stage ec_prefer_shorter_description;

/* With signs, where communities are not split, leaves each node that has no edge alone. */
ec_run_stage ec_part_idle_nodes;

/* Fills run->coarse, on any network, and leaves the communities connected. */
ec_run_stage ec_contract_communities;

/* After a spectral stage on that. */
ec_run_stage ec_prefer_contracted_cut;

#endif
