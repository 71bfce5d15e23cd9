/* Iterated local search: escapes the optima where no single move or merge gains. */
#ifndef EC_REFINE_LOCAL_SEARCH_H
#define EC_REFINE_LOCAL_SEARCH_H

#include "refine/level.h"

/* Tries local perturbations until `work` is spent, keeping those that do not lower modularity. */
void ec_iterated_local_search(ec_workspace *space, const ec_level *level, uint32_t *label,
                              uint64_t work);

#endif
