/* Proofs in linear time that no partition is feasible (see constraints.h). They spare the search
 * the cases in which it would spend its whole budget, such as a min_size on a graph of hubs. */
#ifndef EC_SEARCH_CONSTRAINTS_IMPOSSIBILITY_H
#define EC_SEARCH_CONSTRAINTS_IMPOSSIBILITY_H

#include "search/constraints/constraints.h"

/* Sets *is_impossible if the graph's shape proves that no partition is feasible, whether or not
 * small components are exempt. False proves nothing. Returns false if memory runs out. */
bool ec_prove_impossible(const ec_constraints *constraints, bool *is_impossible, ec_error *error);

#endif
