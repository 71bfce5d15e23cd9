/* The stages of resolution=auto. */
#ifndef EC_DETECT_AUTO_RESOLUTION_H
#define EC_DETECT_AUTO_RESOLUTION_H

#include "detect/run.h"

/* Sets the objective's resolution, from the partition and the tree that the default one gave, and
 * readies the run for another search. */
ec_run_stage ec_choose_resolution;

/* After that search. */
ec_run_stage ec_prefer_shorter_description;

#endif
