/* Complete and single linkage over linked pairs, in one pass over the sorted edges. */
#ifndef EC_LINKAGE_LINKAGE_SORTED_H
#define EC_LINKAGE_LINKAGE_SORTED_H

#include "linkage/state.h"

bool ec_linkage_run_sorted(ec_linkage *linkage, ec_task *task, ec_error *error);

#endif
