/* The network that a steered job searches. The fixed nodes of each label are one node there, an
 * anchor. Without any, it is the job's own. */
#ifndef EC_DETECT_FIXED_H
#define EC_DETECT_FIXED_H

#include "detect/start.h"
#include "objective/objective.h"

/* Its parts point to each other, so it must not be copied. */
typedef struct {
    const ec_objective *whole;
    ec_network network;
    ec_objective objective;
    uint32_t *node_of; /* for each of the job's nodes */
    ec_arena arena;
} ec_grouped_network;

/* `start` may be NULL. The caller frees *anchored, whatever the outcome. */
bool ec_group_fixed_nodes(const ec_objective *objective, const ec_start *start, ec_task *task,
                          ec_grouped_network *grouped_network, ec_error *error);
void ec_grouped_network_free(ec_grouped_network *grouped_network);

/* Turns labels of the job's nodes into a partition of that network, in its arena. An anchor leaves
 * a community that has another. NULL if there is no memory. */
ec_partition *ec_project_labels(ec_grouped_network *grouped_network, const uint32_t *label);

#endif
