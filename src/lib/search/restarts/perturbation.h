/* Iterated local search: escapes the optima where no single move or merge gains. */
#ifndef EC_SEARCH_RESTARTS_PERTURBATION_H
#define EC_SEARCH_RESTARTS_PERTURBATION_H

#include "search/search.h"

/* Tries kicks for about so many passes' work, and keeps those that do not lower the value. */
bool ec_try_perturbations(ec_search *search, const ec_level *level, uint32_t *label,
                          unsigned passes, ec_error *error);

#endif
