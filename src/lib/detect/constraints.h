/* The stage that makes the refined partition an answer to communities, min_size, max_size and
 * fixed.
 */
#ifndef EC_DETECT_CONSTRAINTS_H
#define EC_DETECT_CONSTRAINTS_H

#include "detect/run.h"

/* If a community is then not connected, the answer is run->grouped, and run->refined its pieces. */
ec_run_stage ec_apply_constraints;

#endif
