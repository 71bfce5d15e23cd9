/* The network that a job with constraints searches. The fixed nodes that share a label are
 * aggregated into one node, a fixed group, so no move can separate them. Without fixed nodes, the
 * job's own network is used. */
#ifndef EC_DETECT_FIXED_H
#define EC_DETECT_FIXED_H

#include "detect/start.h"
#include "objective/objective.h"

/* Its fields point to each other, so it must not be copied. */
typedef struct {
    const ec_objective *whole; /* the job's objective, on the original network */
    ec_network network;        /* empty without fixed nodes; read objective.network instead */
    ec_objective objective;    /* to search with; its `size` is NULL without fixed nodes */
    uint32_t *node_of;         /* for each original node, the node here that contains it */
    ec_arena arena;
} ec_grouped_network;

/* Builds *grouped from the fixed nodes of `start`, which may be NULL. Returns false if memory runs
 * out, or the task is cancelled or times out. The caller frees *grouped, whatever the outcome. */
bool ec_group_fixed_nodes(const ec_objective *objective, const ec_start *start, ec_task *task,
                          ec_grouped_network *grouped, ec_error *error);

/* Frees the network, and every partition that ec_project_labels has made for it. */
void ec_grouped_network_free(ec_grouped_network *grouped);

/* Converts labels of the original nodes to an unmeasured partition of the grouped network,
 * allocated in its arena. If a community would hold several fixed groups, all but the first get
 * communities of their own. If memory runs out, returns NULL and marks the arena as failed. */
ec_partition *ec_project_labels(ec_grouped_network *grouped, const uint32_t *label);

#endif
