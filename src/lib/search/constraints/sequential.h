/* A start for size limits that cut through natural groups. Such limits can call for a small shift
 * of every border along a chain of groups, which no local change leads to. So the nodes are put in
 * a sequence that keeps groups together, and dynamic programming finds its best division into runs
 * (Kernighan, "Optimal sequential partitions of graphs", 1971). */
#ifndef EC_SEARCH_CONSTRAINTS_SEQUENTIAL_H
#define EC_SEARCH_CONSTRAINTS_SEQUENTIAL_H

#include "search/constraints/constraints.h"

/* Fills and measures `partition`, for an unsigned graph with a size limit. No community holds two
 * fixed groups, but the partition may be infeasible otherwise: the count is ignored, and a run need
 * not be connected. Returns false if memory runs out, or if the task is cancelled or times out. */
bool ec_partition_sequentially(ec_search *search, const ec_constraints *constraints,
                               ec_partition *partition, ec_error *error);

#endif
