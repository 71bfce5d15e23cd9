/* Weights for a rewired graph that keep each node's strength, but nothing that is of a pair. */
#ifndef EC_GRAPH_CHANCE_WEIGHTS_H
#define EC_GRAPH_CHANCE_WEIGHTS_H

#include "base/random.h"
#include "graph/network.h"

/* There are as many edges as the network has, and each node keeps its degree in them. */
bool ec_deal_weights(const ec_network *network, ec_random *random, ec_task *task, ec_edge *edges,
                     ec_error *error);

#endif
