/* Iterated local search, which the Leiden paper does not have. It escapes local optima in which no
 * single move or merge gains.
 *
 * A perturbation forces a connected region out of its community, into a neighbouring community or a
 * new one, and then runs local moving on the nodes around it. It is undone if the value fell. Each
 * perturbation is judged alone, so a gain in one part of the graph is never lost to a loss in
 * another. */
#ifndef EC_SEARCH_RESTARTS_PERTURBATION_H
#define EC_SEARCH_RESTARTS_PERTURBATION_H

#include "search/search.h"

/* Tries random perturbations for about the work of `passes` passes over the level, and keeps those
 * that do not lower the value. All moves respect the search's limits. Updates `label` in place, and
 * overwrites the search's community weights and sizes. Returns false if memory runs out, or if the
 * task is cancelled or times out. */
bool ec_try_perturbations(ec_search *search, const ec_level *level, uint32_t *label,
                          unsigned passes, ec_error *error);

#endif
