/* Turns what a job found into its result: the trees, the curve and the coordinates. */
#ifndef EC_DETECT_OUTCOME_H
#define EC_DETECT_OUTCOME_H

#include "detect/run.h"

bool ec_fill_result(ec_run *run, ec_result *result, ec_error *error);

#endif
