/* Every other linkage, with a priority queue of links. */
#ifndef EC_LINKAGE_LINKAGE_QUEUED_H
#define EC_LINKAGE_LINKAGE_QUEUED_H

#include "linkage/state.h"

bool ec_linkage_run_queued(ec_linkage *linkage, ec_task *task, ec_error *error);

#endif
