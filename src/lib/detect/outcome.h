/* The stage that turns what was found into the result and its report: trees, coordinates,
 * confidence and numbers. */
#ifndef EC_DETECT_OUTCOME_H
#define EC_DETECT_OUTCOME_H

#include "detect/run.h"

ec_run_stage ec_fill_result;

#endif
