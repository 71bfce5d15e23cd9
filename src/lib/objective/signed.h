/* Signed modularity (Gomez, Jensen and Arenas 2009): the weights of each sign have a null model of
 * their own, and what chance gives of the negative ones counts the other way. */
#ifndef EC_OBJECTIVE_SIGNED_H
#define EC_OBJECTIVE_SIGNED_H

#include "objective/objective.h"

/* For the weights of one sign, made positive, adds what leaves each node less what enters it. The
 * entries of `imbalance` are `stride` apart. */
typedef void ec_imbalance_rule(const ec_network *network, int sign, double *imbalance,
                               size_t stride);

/* For each sign that the network has, chance keeps the nodes' strengths, and with a rule also their
 * imbalances. */
bool ec_make_by_sign(const ec_network *network, ec_imbalance_rule *rule, ec_arena *arena,
                     ec_objective *objective, ec_error *error);

#endif
