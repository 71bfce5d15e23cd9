/* Measures a tree whose shape is settled. It has a join for each node that is not the first of its
 * component, each after those that made its two sides. */
#ifndef EC_REFINE_HEIGHTS_H
#define EC_REFINE_HEIGHTS_H

#include "linkage/links.h"

/* Fills in the weight between each join's sides, and the product of their strengths. */
bool ec_weigh_joins(const ec_network *network, ec_join *joins, ec_task *task, ec_error *error);

/* Gives the joins the heights of hierarchy.h, and sorts them. The first `cut` stay first. */
bool ec_order_by_height(const ec_network *network, uint32_t cut, ec_join *joins, ec_error *error);

#endif
