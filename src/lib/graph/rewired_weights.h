/* Assigns weights to a rewired graph. They preserve each node's tendency to have heavy or light
 * edges, but nothing that is particular to a pair of nodes. */
#ifndef EC_GRAPH_REWIRED_WEIGHTS_H
#define EC_GRAPH_REWIRED_WEIGHTS_H

#include "base/random.h"
#include "graph/network.h"

/* Replaces the weights of `graph`, a rewired copy of the network. On entry, it has as many edges
 * of each sign as the network, with weights of 1 or -1, and no self-loops. Fails if memory runs
 * out or the task is cancelled or times out. */
bool ec_assign_rewired_weights(const ec_network *network, ec_random *random, ec_task *task,
                               ec_graph *graph, ec_error *error);

#endif
