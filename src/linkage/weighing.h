/* Fills in the weight between the sides of each join of a tree whose shape is settled. */
#ifndef EC_LINKAGE_WEIGHING_H
#define EC_LINKAGE_WEIGHING_H

#include "linkage/links.h"

/* There is a join for each node that is not the first of its component, each after those that made
 * its two sides. */
bool ec_weigh_joins(const ec_network *network, ec_join *joins, ec_task *task, ec_error *error);

#endif
