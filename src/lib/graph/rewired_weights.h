/* Weights for a rewired graph that keep each node's strength, but nothing that is of a pair. */
#ifndef EC_GRAPH_REWIRED_WEIGHTS_H
#define EC_GRAPH_REWIRED_WEIGHTS_H

#include "base/random.h"
#include "graph/network.h"

/* The graph has as many edges of each sign as the network, with those signs for weights, and no
 * self-loops. */
bool ec_assign_rewired_weights(const ec_network *network, ec_random *random, ec_task *task,
                               ec_graph *graph, ec_error *error);

#endif
