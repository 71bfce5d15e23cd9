/* Hierarchical clustering along edges: the closest two clusters that an edge joins merge first. */
#ifndef EC_LINKAGE_LINKAGE_H
#define EC_LINKAGE_LINKAGE_H

#include "linkage/state.h"

/* The caller frees *linkage, whatever the outcome. */
bool ec_linkage_init(ec_linkage *linkage, const ec_embedding *embedding, ec_linkage_rule rule,
                     ec_error *error);
void ec_linkage_free(ec_linkage *linkage);

/* With `groups`, which label connected sets of nodes, all merges within groups precede those
 * between them. */
bool ec_linkage_run(ec_linkage *linkage, uint32_t dimension, const uint32_t *groups, ec_task *task,
                    ec_error *error);

/* The distance at which a join took place. */
double ec_join_distance(ec_linkage_rule rule, ec_metric metric, const ec_join *join);

#endif
