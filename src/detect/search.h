/* The search for the refined partition: by an ensemble, or on a large graph by one multilevel
 * search. */
#ifndef EC_DETECT_SEARCH_H
#define EC_DETECT_SEARCH_H

#include "detect/run.h"

/* Each needs the spectral stage, unless that is to run on the contracted graph. The network has an
 * edge. */
bool ec_choose_resolution(ec_run *run, ec_error *error);

/* Fills run->refined. On a large graph it leaves run->coarse instead, for the next. */
bool ec_search(ec_run *run, ec_error *error);
bool ec_finish_coarse_search(ec_run *run, ec_error *error);

#endif
