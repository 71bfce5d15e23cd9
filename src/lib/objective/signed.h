/* Signed modularity (Gomez, Jensen and Arenas 2009): the positive and the negative edges each have
 * a null model of their own, and
 *
 *     Q = (m+ Q+ - m- Q-) / (m+ + m-)
 *
 * where Q+ and Q- are the modularities of the two layers, and m+ and m- their total weights.
 * Directed and bipartite modularity are built here too, with or without negative edges. */
#ifndef EC_OBJECTIVE_SIGNED_H
#define EC_OBJECTIVE_SIGNED_H

#include "objective/objective.h"

/* Adds each node's imbalance, its out-strength minus its in-strength, to imbalance[node * stride].
 * Only the edges of the given sign count, by their magnitudes. */
typedef void ec_imbalance_rule(const ec_network *network, int sign, double *imbalance,
                               size_t stride);

/* Fills *objective with a modularity that has one layer for each sign in the network. The null
 * model of a layer preserves the nodes' strengths, and also their imbalances unless `rule` is NULL.
 * The node weights are allocated in `arena`. Returns false if memory runs out. */
bool ec_make_by_sign(const ec_network *network, ec_imbalance_rule *rule, ec_arena *arena,
                     ec_objective *objective, ec_error *error);

#endif
